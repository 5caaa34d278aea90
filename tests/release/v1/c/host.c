// Orogen inside an engine written in C, which owns the device, the memory and the frame loop.
//
//   host INPUT [KEY=VALUE...]   draws a few frames of a scene, and writes the last to host.ppm
//
// All that involves Orogen is in this file; engine.h is ordinary Vulkan.

#include <orogen.h>

#include "engine.h"

static const VkExtent2D SIZE = {160, 120};
enum { FRAMES = 4, MOST_FRAMES = 500 };

static VkResult allocate(void *vk, const OrogenMemoryRequest *request, OrogenMemory *memory) {
    bool is_mapped = request->host_reads || request->host_writes;
    return allocate_block(vk, request->requirements, &memory->block, is_mapped ? &memory->mapped : NULL);
}

static void release(void *vk, const OrogenMemory *memory) {
    free_block(vk, memory->block);
}

typedef struct {
    Vulkan *vk;
    VkCommandBuffer commands;
} Recording;

static VkResult submit_part(void *user, VkCommandBuffer *commands, VkFence fence) {
    Recording *recording = user;
    submit_commands(recording->vk, *commands, fence);
    *commands = recording->commands = begin_commands(recording->vk);
    return VK_SUCCESS;
}

static OrogenStatus draw_frame(Vulkan *vk, OrogenRenderer *renderer, uint64_t number, Attachment color, Attachment depth) {
    OrogenView view;
    OrogenStatus status = orogen_scene_view(renderer, 0, SIZE.width, SIZE.height, &view);
    if (status) return status;

    // 3. Say which frame this is and which has completed, and prepare outside rendering.
    Recording recording = {vk, begin_commands(vk)};
    status = orogen_prepare(renderer, &(OrogenFrameInfo){recording.commands, number, number - 1}, &view);

    // 4. Draw inside your own rendering scope. Occlusion culling may leave it and come back, if you say how.
    after_all_earlier_work(recording.commands, color, VK_IMAGE_LAYOUT_UNDEFINED);
    after_all_earlier_work(recording.commands, depth, VK_IMAGE_LAYOUT_UNDEFINED);
    VkRenderingAttachmentInfo attachments[2];
    for (int at = 0; at < 2; at++) {
        attachments[at] = (VkRenderingAttachmentInfo){VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, NULL, at ? depth.view : color.view,
                                                      VK_IMAGE_LAYOUT_GENERAL, .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
    }
    VkRenderingInfo scope = {VK_STRUCTURE_TYPE_RENDERING_INFO, .renderArea.extent = SIZE, .layerCount = 1,
                             .colorAttachmentCount = 1, .pColorAttachments = attachments, .pDepthAttachment = attachments + 1};
    vkCmdBeginRendering(recording.commands, &scope);
    attachments[0].loadOp = attachments[1].loadOp = VK_ATTACHMENT_LOAD_OP_LOAD;
    OrogenPassInfo pass = {scope.renderArea, &scope, depth.image, depth.view, VK_IMAGE_LAYOUT_GENERAL, submit_part, &recording};
    if (!status) status = orogen_draw(renderer, &pass, &view);
    vkCmdEndRendering(recording.commands);

    // 5. Submit, even after an error. An engine would not wait here.
    orogen_finish(renderer);
    submit_commands(vk, recording.commands, VK_NULL_HANDLE);
    VK(vkQueueWaitIdle(vk->queue));
    VK(vkResetCommandPool(vk->device, vk->pool, 0));
    return status;
}

int main(int count, const char **arguments) {
    if (count < 2) return fprintf(stderr, "usage: host INPUT [KEY=VALUE...]\n"), 2;

    // 1. Ask what the library can use, and enable as much of it as you like.
    Vulkan vk = {0};
    open_instance(&vk);
    uint64_t features;
    if (orogen_choose_features(vkGetInstanceProcAddr, vk.instance, vk.physical_device, &features)) {
        return fprintf(stderr, "%s\n", orogen_last_error()), 1;
    }
    features &= OROGEN_FEATURE_DYNAMIC_RENDERING | OROGEN_FEATURE_SYNCHRONIZATION_2 | OROGEN_FEATURE_SAMPLER_ANISOTROPY;
    open_device(&vk, &(VkPhysicalDeviceFeatures){.samplerAnisotropy = (features & OROGEN_FEATURE_SAMPLER_ANISOTROPY) != 0},
                &(VkPhysicalDeviceVulkan13Features){VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                                    .dynamicRendering = VK_TRUE, .synchronization2 = VK_TRUE});
    OrogenTarget target = {.color_format = VK_FORMAT_R8G8B8A8_SRGB, .depth_format = VK_FORMAT_D32_SFLOAT};
    Attachment color = create_attachment(&vk, SIZE, target.color_format, VK_IMAGE_ASPECT_COLOR_BIT,
                                         VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
    Attachment depth = create_attachment(&vk, SIZE, target.depth_format, VK_IMAGE_ASPECT_DEPTH_BIT,
                                         VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT);

    // 2. Lend the device and the allocator, and load a scene.
    OrogenDeviceInfo device = {OROGEN_HEADER_VERSION, vkGetInstanceProcAddr, vk.instance, vk.physical_device, vk.device,
                               vk.queue_family, features, .allocator = {&vk, allocate, release}};
    OrogenSceneInfo scene = {.input = arguments[1], .overrides = arguments + 2, .override_count = (uint32_t)count - 2};
    OrogenRenderer *renderer;
    OrogenStatus status = orogen_create(&device, &target, &renderer);
    if (!status) status = orogen_load_scene(renderer, &scene);
    for (uint32_t at = 0; orogen_scene_warning(renderer, at); at++) fprintf(stderr, "%s\n", orogen_scene_warning(renderer, at));

    OrogenStats stats = {0};
    for (uint64_t number = 1; !status && (number <= FRAMES || !stats.complete) && number < MOST_FRAMES; number++) {
        status = draw_frame(&vk, renderer, number, color, depth);
        if (!status) status = orogen_stats(renderer, &stats);
    }
    if (status) {
        printf("error %d: %s\n", status, orogen_last_error());
    } else {
        printf("%llu triangles in %u draws, %u queries\n", (unsigned long long)stats.triangles, stats.draws, stats.queries);
        OrogenPassTime pass;
        for (uint32_t at = 0; orogen_pass_time(renderer, at, &pass); at++) printf("pass %s: %.2f ms\n", pass.name, pass.milliseconds);
        write_ppm(&vk, color, SIZE, "host.ppm");
    }

    orogen_destroy(renderer);
    destroy_attachment(&vk, color);
    destroy_attachment(&vk, depth);
    printf("%d blocks of memory are left\n", vk.live_blocks);
    close_vulkan(&vk);
    return status != OROGEN_STATUS_OK;
}
