// The C host's ordinary Vulkan: a device, memory, two attachments and reading the picture back.

#include <stdio.h>
#include <stdlib.h>
#include <vulkan/vulkan.h>

#define VK(call) \
    if ((call) != VK_SUCCESS) fprintf(stderr, "%s failed\n", #call), exit(1)

typedef struct {
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    uint32_t queue_family;
    VkQueue queue;
    VkCommandPool pool;
    int live_blocks;
} Vulkan;

typedef struct {
    VkImage image;
    VkImageView view;
    VkDeviceMemory memory;
    VkImageSubresourceRange whole;
} Attachment;

static void open_instance(Vulkan *vk) {
    VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    VK(vkCreateInstance(&(VkInstanceCreateInfo){VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application},
                        NULL, &vk->instance));
    vkEnumeratePhysicalDevices(vk->instance, &(uint32_t){1}, &vk->physical_device);
    VkQueueFamilyProperties families[16] = {0};
    vkGetPhysicalDeviceQueueFamilyProperties(vk->physical_device, &(uint32_t){16}, families);
    while (vk->queue_family < 15 && !(families[vk->queue_family].queueFlags & VK_QUEUE_GRAPHICS_BIT)) vk->queue_family++;
}

static void open_device(Vulkan *vk, const VkPhysicalDeviceFeatures *core, const VkPhysicalDeviceVulkan13Features *more) {
    VkDeviceQueueCreateInfo queue = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueFamilyIndex = vk->queue_family,
                                     .queueCount = 1, .pQueuePriorities = &(float){1}};
    VkDeviceCreateInfo info = {VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, more, .queueCreateInfoCount = 1,
                               .pQueueCreateInfos = &queue, .pEnabledFeatures = core};
    VK(vkCreateDevice(vk->physical_device, &info, NULL, &vk->device));
    vkGetDeviceQueue(vk->device, vk->queue_family, 0, &vk->queue);
    VkCommandPoolCreateInfo pool = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, .queueFamilyIndex = vk->queue_family};
    VK(vkCreateCommandPool(vk->device, &pool, NULL, &vk->pool));
}

// A block for each request, which is enough for an example. It is mapped unless `mapped` is null.
static VkResult allocate_block(Vulkan *vk, VkMemoryRequirements needs, VkDeviceMemory *block, void **mapped) {
    VkMemoryPropertyFlags wanted = mapped ? VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
                                          : VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(vk->physical_device, &memory);
    for (uint32_t type = 0; type < memory.memoryTypeCount; type++) {
        if (!(needs.memoryTypeBits >> type & 1) || (memory.memoryTypes[type].propertyFlags & wanted) != wanted) continue;
        VkMemoryAllocateInfo info = {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size, type};
        VkResult result = vkAllocateMemory(vk->device, &info, NULL, block);
        if (result != VK_SUCCESS) return result;
        if (mapped) VK(vkMapMemory(vk->device, *block, 0, VK_WHOLE_SIZE, 0, mapped));
        vk->live_blocks++;
        return VK_SUCCESS;
    }
    return VK_ERROR_OUT_OF_DEVICE_MEMORY;
}

static void free_block(Vulkan *vk, VkDeviceMemory block) {
    vkFreeMemory(vk->device, block, NULL);
    vk->live_blocks--;
}

static Attachment create_attachment(Vulkan *vk, VkExtent2D size, VkFormat format, VkImageAspectFlags aspect,
                                    VkImageUsageFlags usage) {
    Attachment made = {.whole = {aspect, 0, 1, 0, 1}};
    VkImageCreateInfo info = {VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO, .imageType = VK_IMAGE_TYPE_2D, .format = format,
                              .extent = {size.width, size.height, 1}, .mipLevels = 1, .arrayLayers = 1,
                              .samples = VK_SAMPLE_COUNT_1_BIT, .usage = usage};
    VK(vkCreateImage(vk->device, &info, NULL, &made.image));
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(vk->device, made.image, &needs);
    VK(allocate_block(vk, needs, &made.memory, NULL));
    VK(vkBindImageMemory(vk->device, made.image, made.memory, 0));
    VkImageViewCreateInfo view = {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO, .image = made.image, .format = format,
                                  .viewType = VK_IMAGE_VIEW_TYPE_2D, .subresourceRange = made.whole};
    VK(vkCreateImageView(vk->device, &view, NULL, &made.view));
    return made;
}

static void destroy_attachment(Vulkan *vk, Attachment attachment) {
    vkDestroyImageView(vk->device, attachment.view, NULL);
    vkDestroyImage(vk->device, attachment.image, NULL);
    free_block(vk, attachment.memory);
}

// Attachments stay in the general layout. From `VK_IMAGE_LAYOUT_UNDEFINED`, this also discards what it held.
static void after_all_earlier_work(VkCommandBuffer commands, Attachment attachment, VkImageLayout layout) {
    VkImageMemoryBarrier barrier = {VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, NULL, VK_ACCESS_MEMORY_WRITE_BIT,
                                    VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT, layout, VK_IMAGE_LAYOUT_GENERAL,
                                    .image = attachment.image, .subresourceRange = attachment.whole};
    VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT | VK_PIPELINE_STAGE_TRANSFER_BIT;
    vkCmdPipelineBarrier(commands, stages, stages, 0, 0, NULL, 0, NULL, 1, &barrier);
}

static VkCommandBuffer begin_commands(Vulkan *vk) {
    VkCommandBuffer commands;
    VkCommandBufferAllocateInfo one = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = vk->pool,
                                       .commandBufferCount = 1};
    VK(vkAllocateCommandBuffers(vk->device, &one, &commands));
    VK(vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
    return commands;
}

static void submit_commands(Vulkan *vk, VkCommandBuffer commands, VkFence fence) {
    VK(vkEndCommandBuffer(commands));
    VkSubmitInfo submit = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    VK(vkQueueSubmit(vk->queue, 1, &submit, fence));
}

static void write_ppm(Vulkan *vk, Attachment color, VkExtent2D size, const char *path) {
    VkBuffer buffer;
    VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 4 * size.width * size.height,
                               .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    VK(vkCreateBuffer(vk->device, &info, NULL, &buffer));
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(vk->device, buffer, &needs);
    VkDeviceMemory block;
    void *pixels;
    VK(allocate_block(vk, needs, &block, &pixels));
    VK(vkBindBufferMemory(vk->device, buffer, block, 0));

    VkCommandBuffer commands = begin_commands(vk);
    after_all_earlier_work(commands, color, VK_IMAGE_LAYOUT_GENERAL);
    VkBufferImageCopy whole = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                               .imageExtent = {size.width, size.height, 1}};
    vkCmdCopyImageToBuffer(commands, color.image, VK_IMAGE_LAYOUT_GENERAL, buffer, 1, &whole);
    VkMemoryBarrier to_host = {VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, VK_ACCESS_TRANSFER_WRITE_BIT, VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &to_host, 0, NULL, 0, NULL);
    submit_commands(vk, commands, VK_NULL_HANDLE);
    VK(vkDeviceWaitIdle(vk->device));

    FILE *file = fopen(path, "wb");
    if (!file) perror(path), exit(1);
    fprintf(file, "P6 %u %u 255\n", size.width, size.height);
    for (VkDeviceSize at = 0; at < info.size; at += 4) fwrite((char *)pixels + at, 1, 3, file);
    if (fclose(file)) perror(path), exit(1);
    vkDestroyBuffer(vk->device, buffer, NULL);
    free_block(vk, block);
}

static void close_vulkan(Vulkan *vk) {
    vkDestroyCommandPool(vk->device, vk->pool, NULL);
    vkDestroyDevice(vk->device, NULL);
    vkDestroyInstance(vk->instance, NULL);
}
