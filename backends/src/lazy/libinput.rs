//! The functions of libinput.h that our use of the input crate reaches.

forward! {
    "libinput.so.10";
    fn libinput_device_config_tap_set_enabled(device: Pointer, enable: u32) -> u32;
    fn libinput_device_get_output_name(device: Pointer) -> Pointer;
    fn libinput_device_keyboard_has_key(device: Pointer, code: u32) -> i32;
    fn libinput_device_led_update(device: Pointer, leds: u32);
    fn libinput_device_ref(device: Pointer) -> Pointer;
    fn libinput_device_unref(device: Pointer) -> Pointer;
    fn libinput_dispatch(libinput: Pointer) -> i32;
    fn libinput_event_destroy(event: Pointer);
    fn libinput_event_device_notify_get_base_event(event: Pointer) -> Pointer;
    fn libinput_event_gesture_get_base_event(event: Pointer) -> Pointer;
    fn libinput_event_get_device(event: Pointer) -> Pointer;
    fn libinput_event_get_device_notify_event(event: Pointer) -> Pointer;
    fn libinput_event_get_gesture_event(event: Pointer) -> Pointer;
    fn libinput_event_get_keyboard_event(event: Pointer) -> Pointer;
    fn libinput_event_get_pointer_event(event: Pointer) -> Pointer;
    fn libinput_event_get_switch_event(event: Pointer) -> Pointer;
    fn libinput_event_get_tablet_pad_event(event: Pointer) -> Pointer;
    fn libinput_event_get_tablet_tool_event(event: Pointer) -> Pointer;
    fn libinput_event_get_touch_event(event: Pointer) -> Pointer;
    fn libinput_event_get_type(event: Pointer) -> u32;
    fn libinput_event_keyboard_get_base_event(event: Pointer) -> Pointer;
    fn libinput_event_keyboard_get_key(event: Pointer) -> u32;
    fn libinput_event_keyboard_get_key_state(event: Pointer) -> u32;
    fn libinput_event_keyboard_get_seat_key_count(event: Pointer) -> u32;
    fn libinput_event_pointer_get_absolute_x_transformed(event: Pointer, width: u32) -> f64;
    fn libinput_event_pointer_get_absolute_y_transformed(event: Pointer, height: u32) -> f64;
    fn libinput_event_pointer_get_base_event(event: Pointer) -> Pointer;
    fn libinput_event_pointer_get_button(event: Pointer) -> u32;
    fn libinput_event_pointer_get_dx(event: Pointer) -> f64;
    fn libinput_event_pointer_get_dy(event: Pointer) -> f64;
    fn libinput_event_pointer_get_scroll_value(event: Pointer, axis: u32) -> f64;
    fn libinput_event_pointer_get_scroll_value_v120(event: Pointer, axis: u32) -> f64;
    fn libinput_event_pointer_get_seat_button_count(event: Pointer) -> u32;
    fn libinput_event_pointer_has_axis(event: Pointer, axis: u32) -> i32;
    fn libinput_event_switch_get_base_event(event: Pointer) -> Pointer;
    fn libinput_event_switch_get_switch(event: Pointer) -> u32;
    fn libinput_event_switch_get_switch_state(event: Pointer) -> u32;
    fn libinput_event_tablet_pad_get_base_event(event: Pointer) -> Pointer;
    fn libinput_event_tablet_tool_get_base_event(event: Pointer) -> Pointer;
    fn libinput_event_tablet_tool_get_button(event: Pointer) -> u32;
    fn libinput_event_tablet_tool_get_seat_button_count(event: Pointer) -> u32;
    fn libinput_event_tablet_tool_get_tip_state(event: Pointer) -> u32;
    fn libinput_event_tablet_tool_get_x_transformed(event: Pointer, width: u32) -> f64;
    fn libinput_event_tablet_tool_get_y_transformed(event: Pointer, height: u32) -> f64;
    fn libinput_event_touch_get_base_event(event: Pointer) -> Pointer;
    fn libinput_event_touch_get_seat_slot(event: Pointer) -> i32;
    fn libinput_event_touch_get_x_transformed(event: Pointer, width: u32) -> f64;
    fn libinput_event_touch_get_y_transformed(event: Pointer, height: u32) -> f64;
    fn libinput_get_event(libinput: Pointer) -> Pointer;
    fn libinput_get_fd(libinput: Pointer) -> i32;
    fn libinput_log_set_priority(libinput: Pointer, priority: u32);
    fn libinput_ref(libinput: Pointer) -> Pointer;
    fn libinput_resume(libinput: Pointer) -> i32;
    fn libinput_suspend(libinput: Pointer);
    fn libinput_udev_assign_seat(libinput: Pointer, seat_id: Pointer) -> i32;
    fn libinput_udev_create_context(
        interface: Pointer, user_data: Pointer, udev: Pointer
    ) -> Pointer;
    fn libinput_unref(libinput: Pointer) -> Pointer;
}
