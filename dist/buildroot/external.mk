include $(BR2_EXTERNAL_RUSHLIGHT_PATH)/package/rushlight/rushlight.mk
