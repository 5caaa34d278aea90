// Orogen's C interface; docs/c.md is its manual. It is generated from src/capi, so edit that.

#ifndef OROGEN_H
#define OROGEN_H

#include <stdbool.h>
#include <stdint.h>
#include <vulkan/vulkan.h>

// The version of this header, for `OrogenDeviceInfo::header_version`.
#define OROGEN_HEADER_VERSION 1

// Required: `dynamicRendering`.
#define OROGEN_FEATURE_DYNAMIC_RENDERING 1

// Required: `synchronization2`.
#define OROGEN_FEATURE_SYNCHRONIZATION_2 (1 << 1)

// `fillModeNonSolid`, for wireframes.
#define OROGEN_FEATURE_FILL_MODE_NON_SOLID (1 << 2)

// `samplerAnisotropy`.
#define OROGEN_FEATURE_SAMPLER_ANISOTROPY (1 << 3)

// The instance extension `VK_EXT_debug_utils`, for names and labels.
#define OROGEN_FEATURE_DEBUG_UTILS (1 << 4)

// `VK_EXT_calibrated_timestamps`, for Tracy.
#define OROGEN_FEATURE_CALIBRATED_TIMESTAMPS (1 << 5)

// `occlusionQueryPrecise`.
#define OROGEN_FEATURE_OCCLUSION_QUERY_PRECISE (1 << 6)

// `VK_EXT_conditional_rendering`, with its feature.
#define OROGEN_FEATURE_CONDITIONAL_RENDERING (1 << 7)

// `VK_EXT_transform_feedback`, with its feature.
#define OROGEN_FEATURE_TRANSFORM_FEEDBACK (1 << 8)

// `geometryShader`.
#define OROGEN_FEATURE_GEOMETRY_SHADER (1 << 9)

// `multiDrawIndirect`.
#define OROGEN_FEATURE_MULTI_DRAW_INDIRECT (1 << 10)

// `drawIndirectFirstInstance`.
#define OROGEN_FEATURE_DRAW_INDIRECT_FIRST_INSTANCE (1 << 11)

// `drawIndirectCount`, for pooled meshes. `orogen_choose_features` does not give it: add it if you enable it.
#define OROGEN_FEATURE_DRAW_INDIRECT_COUNT (1 << 12)

// `shaderSampledImageArrayNonUniformIndexing`, for their textures. Add it likewise.
#define OROGEN_FEATURE_TEXTURE_INDEXING (1 << 13)

// `textureCompressionBC`, so that block-compressed maps stay compressed. Add it likewise.
#define OROGEN_FEATURE_TEXTURE_COMPRESSION_BC (1 << 14)

// How a call ended. `orogen_last_error` has the reason in words.
typedef enum OrogenStatus {
    OROGEN_STATUS_OK = 0,
    // A null pointer, a value out of range, or calls in the wrong order.
    OROGEN_STATUS_INVALID_ARGUMENT = 1,
    // A scene, or a file that it names, is missing or at fault.
    OROGEN_STATUS_BAD_FILE = 2,
    // The device lacks a feature, a format or a limit.
    OROGEN_STATUS_UNSUPPORTED = 3,
    OROGEN_STATUS_OUT_OF_MEMORY = 4,
    // One of the rings in `OrogenDeviceInfo` is too small.
    OROGEN_STATUS_BUDGET_FULL = 5,
    // Destroy the renderer.
    OROGEN_STATUS_DEVICE_LOST = 6,
    // Any other Vulkan call failed.
    OROGEN_STATUS_VULKAN_ERROR = 7,
    // A fault in the library. The renderer can only be destroyed.
    OROGEN_STATUS_INTERNAL_ERROR = 8,
} OrogenStatus;

// A scene on your device. Use it from one thread at a time.
typedef struct OrogenRenderer OrogenRenderer;

// What an `OrogenAllocator` is asked for.
typedef struct OrogenMemoryRequest {
    VkMemoryRequirements requirements;
    // Either of these two means that it must be mapped and host-coherent.
    bool host_writes;
    bool host_reads;
    // True for a buffer, false for an image with optimal tiling.
    bool linear;
} OrogenMemoryRequest;

// A range of device memory.
typedef struct OrogenMemory {
    VkDeviceMemory block;
    uint64_t offset;
    // The address of its first byte, or null.
    void *mapped;
    // Your own name for it.
    uint64_t token;
} OrogenMemory;

// Your source of device memory. It is called only within calls on the renderer.
typedef struct OrogenAllocator {
    void *user;
    VkResult (*allocate)(void *user, const struct OrogenMemoryRequest *request, struct OrogenMemory *memory);
    void (*release)(void *user, const struct OrogenMemory *memory);
} OrogenAllocator;

// Your Vulkan 1.3 device, as it was created.
typedef struct OrogenDeviceInfo {
    // `OROGEN_HEADER_VERSION`.
    uint32_t header_version;
    PFN_vkGetInstanceProcAddr get_instance_proc_addr;
    VkInstance instance;
    VkPhysicalDevice physical_device;
    VkDevice device;
    // That of the queue which frames are submitted to. It has graphics and compute.
    uint32_t queue_family;
    // The `OROGEN_FEATURE_` bits that you enabled. No other feature is used.
    uint64_t features;
    // Optional.
    VkPipelineCache pipeline_cache;
    // With no callbacks, the library allocates for itself.
    struct OrogenAllocator allocator;
    // The rings of uniform blocks and of uploads, which the frames in flight share. Zero is the default.
    uint32_t constant_bytes;
    uint32_t staging_bytes;
} OrogenDeviceInfo;

// The attachments of your rendering scope.
typedef struct OrogenTarget {
    VkFormat color_format;
    VkFormat depth_format;
    VkFormat stencil_format;
    // Zero is one.
    VkSampleCountFlags samples;
    // True if you clear depth to 1. By default it is reversed, and cleared to 0.
    bool forward_depth;
} OrogenTarget;

// What to load. Text is UTF-8.
typedef struct OrogenSceneInfo {
    // A scene file, an elevation file, a model or a `demo:` name.
    const char *input;
    // Each is `KEY=VALUE`.
    const char *const *overrides;
    uint32_t override_count;
    // Lets frames lack detail in order to be on time. A streamed terrain then gets one thread to decode on.
    bool interactive;
} OrogenSceneInfo;

// One view of the world.
typedef struct OrogenView {
    // In metres, with +Y up.
    double eye[3];
    // A quaternion as x, y, z, w. It turns a camera that looks along -Z.
    double orientation[4];
    // Column by column, to Vulkan's clip space.
    float projection[16];
    // In pixels.
    uint32_t width;
    uint32_t height;
    // The moment of animation.
    double seconds;
} OrogenView;

// Where your frame loop stands.
typedef struct OrogenFrameInfo {
    // A primary command buffer that is recording, outside rendering.
    VkCommandBuffer commands;
    // This frame's number: at least 1, and larger each time.
    uint64_t recording;
    // The latest frame that the device has finished along with all before it, or 0.
    uint64_t completed;
} OrogenFrameInfo;

// A part of your rendering scope. All but `area` is optional, and lets occlusion culling run.
typedef struct OrogenPassInfo {
    VkRect2D area;
    // Lets the library end your scope and begin it again with this: the same attachments, each loaded and stored.
    const VkRenderingInfo *resume;
    // With `resume`, for `hiz`: the depth attachment, which can be sampled, a view of its depth, and its layout.
    VkImage depth_image;
    VkImageView depth_view;
    VkImageLayout depth_layout;
    // With `resume`, for `chc`: ends `*commands`, submits it with `fence`, and puts one that is recording in its place.
    VkResult (*submit)(void *user, VkCommandBuffer *commands, VkFence fence);
    void *user;
} OrogenPassInfo;

// What the last finished frame cost.
typedef struct OrogenStats {
    double cpu_ms;
    uint64_t triangles;
    uint64_t uploaded_bytes;
    uint64_t gpu_memory_bytes;
    uint32_t draws;
    uint32_t dispatches;
    uint32_t queries;
    uint32_t query_waits;
    // False if something was left for later frames to load or compute.
    bool complete;
} OrogenStats;

// The device's time for one pass.
typedef struct OrogenPassTime {
    char name[32];
    double milliseconds;
} OrogenPassTime;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Gives the `OROGEN_FEATURE_` bits that the library can use and `physical_device` offers, before you create a device.
//
// # Safety
// The instance is for Vulkan 1.3 or later, and the physical device is its own.
enum OrogenStatus orogen_choose_features(PFN_vkGetInstanceProcAddr get_instance_proc_addr,
                                         VkInstance instance,
                                         VkPhysicalDevice physical_device,
                                         uint64_t *features);

// Creates a renderer with no scene. On failure, `*renderer` is null.
//
// # Safety
// `device` tells the truth, and all that it names outlives the renderer.
enum OrogenStatus orogen_create(const struct OrogenDeviceInfo *device,
                                const struct OrogenTarget *target,
                                struct OrogenRenderer **renderer);

// Loads a scene in place of the last, which stays if this fails. Frames may be in flight, but none may be open.
// It works on a pool of threads, which the first load starts.
//
// # Safety
// Each string ends in a zero, and there are `override_count` overrides.
enum OrogenStatus orogen_load_scene(struct OrogenRenderer *renderer, const struct OrogenSceneInfo *scene);

// One of the things that your user should know about the scene's files, or null past the last. It lasts as long as
// the scene.
const char *orogen_scene_warning(const struct OrogenRenderer *renderer, uint32_t index);

// Gives the scene's own camera at `frame` of its path, which has 60 a second.
enum OrogenStatus orogen_scene_view(struct OrogenRenderer *renderer,
                                    uint64_t frame,
                                    uint32_t width,
                                    uint32_t height,
                                    struct OrogenView *view);

// Opens a frame, and records its uploads, compute and shadows. Detail and animation follow `view`.
//
// # Safety
// `frame` tells the truth. Whatever this returns, call `orogen_finish` and submit the commands, in order, to one queue.
enum OrogenStatus orogen_prepare(struct OrogenRenderer *renderer,
                                 const struct OrogenFrameInfo *frame,
                                 const struct OrogenView *view);

// Draws one view of the open frame. It changes the bound pipeline, sets, buffers and dynamic state.
//
// # Safety
// The frame's commands are inside `vkCmdBeginRendering` with the target's attachments, and `pass` tells the truth.
enum OrogenStatus orogen_draw(struct OrogenRenderer *renderer,
                              const struct OrogenPassInfo *pass,
                              const struct OrogenView *view);

// Closes the open frame, if there is one. Then end and submit its commands.
enum OrogenStatus orogen_finish(struct OrogenRenderer *renderer);

// Gives the counts of the last frame to be closed.
enum OrogenStatus orogen_stats(struct OrogenRenderer *renderer, struct OrogenStats *stats);

// Gives the device's time for one pass of the latest completed frame. Returns false past the last.
bool orogen_pass_time(const struct OrogenRenderer *renderer, uint32_t index, struct OrogenPassTime *time);

// Destroys the renderer and frees all its memory. Null is allowed.
//
// # Safety
// The device has finished every frame, or is lost. The renderer is not used again.
void orogen_destroy(struct OrogenRenderer *renderer);

// Why the last call that failed on this thread did, in UTF-8. It is never null, and lasts until the next one fails.
const char *orogen_last_error(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* OROGEN_H */
