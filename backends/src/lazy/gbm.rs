//! The functions of gbm.h that our use of the gbm crate reaches.

#[repr(C)]
pub(crate) union Handle {
    pointer: Pointer,
    number: u64,
}

forward! {
    "libgbm.so.1";
    fn gbm_bo_create(gbm: Pointer, width: u32, height: u32, format: u32, flags: u32) -> Pointer;
    fn gbm_bo_destroy(bo: Pointer);
    fn gbm_bo_get_handle(bo: Pointer) -> Handle;
    fn gbm_bo_get_height(bo: Pointer) -> u32;
    fn gbm_bo_get_stride(bo: Pointer) -> u32;
    fn gbm_bo_get_width(bo: Pointer) -> u32;
    fn gbm_bo_map(
        bo: Pointer, x: u32, y: u32, width: u32, height: u32, flags: u32, stride: Pointer, map_data: Pointer
    ) -> Pointer;
    fn gbm_bo_unmap(bo: Pointer, map_data: Pointer);
    fn gbm_create_device(fd: i32) -> Pointer;
    fn gbm_device_destroy(gbm: Pointer);
}
