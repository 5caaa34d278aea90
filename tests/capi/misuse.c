// Calls the C interface wrongly in every way that it promises to catch. It prints each one that it did not.

#include <math.h>
#include <orogen.h>
#include <string.h>

#include "../../examples/c/engine.h"

#define EXPECT(call, status, words)                                                       \
    if ((call) != OROGEN_STATUS_##status || !strstr(orogen_last_error(), words)) {        \
        printf("line %d: %s\n", __LINE__, orogen_last_error());                           \
    }

static VkResult refuse(void *user, const OrogenMemoryRequest *request, OrogenMemory *memory) {
    return VK_ERROR_OUT_OF_DEVICE_MEMORY;
}

static void ignore(void *user, const OrogenMemory *memory) {}

int main(void) {
    Vulkan vk = {0};
    open_instance(&vk);
    open_device(&vk, NULL, &(VkPhysicalDeviceVulkan13Features){VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                                               .dynamicRendering = VK_TRUE, .synchronization2 = VK_TRUE});
    OrogenRenderer *renderer;
    OrogenDeviceInfo device = {0};
    OrogenTarget target = {VK_FORMAT_R8G8B8A8_SRGB};
    EXPECT(orogen_choose_features(NULL, vk.instance, vk.physical_device, NULL), INVALID_ARGUMENT, "get_instance_proc_addr");
    EXPECT(orogen_create(NULL, &target, &renderer), INVALID_ARGUMENT, "device is null");
    EXPECT(orogen_finish(renderer), INVALID_ARGUMENT, "renderer is null");
    EXPECT(orogen_create(&device, &target, &renderer), INVALID_ARGUMENT, "depth format");
    target.depth_format = VK_FORMAT_D32_SFLOAT;
    EXPECT(orogen_create(&device, &target, &renderer), INVALID_ARGUMENT, "header_version is 0");
    device = (OrogenDeviceInfo){OROGEN_HEADER_VERSION, vkGetInstanceProcAddr, vk.instance, vk.physical_device, vk.device,
                                vk.queue_family, OROGEN_FEATURE_DYNAMIC_RENDERING};
    EXPECT(orogen_create(&device, &target, &renderer), UNSUPPORTED, "synchronization2");
    device.features |= OROGEN_FEATURE_SYNCHRONIZATION_2;
    device.allocator.allocate = refuse;
    EXPECT(orogen_create(&device, &target, &renderer), INVALID_ARGUMENT, "both callbacks");
    device.allocator.release = ignore;
    EXPECT(orogen_create(&device, &target, &renderer), OUT_OF_MEMORY, "cannot allocate");
    device.allocator = (OrogenAllocator){0};
    EXPECT(orogen_create(&device, &target, &renderer), OK, "");

    OrogenView view = {0};
    const char *small = "terrain.clipmap_size=15", *misspelt = "terrain.sorce=1";
    EXPECT(orogen_scene_view(renderer, 0, 8, 8, &view), INVALID_ARGUMENT, "no scene");
    EXPECT(orogen_load_scene(renderer, &(OrogenSceneInfo){"demo:mountains", &small, 1}), OK, "");
    EXPECT(orogen_load_scene(renderer, &(OrogenSceneInfo){"absent.toml"}), BAD_FILE, "absent.toml");
    EXPECT(orogen_load_scene(renderer, &(OrogenSceneInfo){"\xff"}), INVALID_ARGUMENT, "UTF-8");
    EXPECT(orogen_load_scene(renderer, &(OrogenSceneInfo){"demo:mountains", NULL, 1}), INVALID_ARGUMENT, "overrides is null");
    EXPECT(orogen_load_scene(renderer, &(OrogenSceneInfo){"demo:mountains", &misspelt, 1}), INVALID_ARGUMENT, "terrain.source");

    OrogenFrameInfo frame = {begin_commands(&vk)};
    EXPECT(orogen_prepare(renderer, &frame, &view), INVALID_ARGUMENT, "a view needs");
    EXPECT(orogen_scene_view(renderer, 0, 8, 8, &view), OK, "");
    EXPECT(orogen_prepare(renderer, &frame, &view), INVALID_ARGUMENT, "numbered from 1");
    EXPECT(orogen_draw(renderer, &(OrogenPassInfo){0}, &view), INVALID_ARGUMENT, "no frame is open");
    frame.recording = 1;
    EXPECT(orogen_prepare(renderer, &frame, &view), OK, "");
    EXPECT(orogen_prepare(renderer, &frame, &view), INVALID_ARGUMENT, "a frame is open");
    EXPECT(orogen_load_scene(renderer, &(OrogenSceneInfo){"demo:mountains"}), INVALID_ARGUMENT, "a frame is open");
    EXPECT(orogen_draw(renderer, &(OrogenPassInfo){0}, &view), INVALID_ARGUMENT, "area is empty");
    view.eye[1] = NAN;
    EXPECT(orogen_draw(renderer, &(OrogenPassInfo){0}, &view), INVALID_ARGUMENT, "finite");
    EXPECT(orogen_stats(renderer, NULL), INVALID_ARGUMENT, "stats is null");

    submit_commands(&vk, frame.commands, VK_NULL_HANDLE);
    VK(vkDeviceWaitIdle(vk.device));
    orogen_destroy(renderer);
    orogen_destroy(NULL);
    close_vulkan(&vk);
    puts("done");
}
