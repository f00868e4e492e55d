################################################################################
#
# rushlight
#
################################################################################

RUSHLIGHT_SITE = $(BR2_EXTERNAL_RUSHLIGHT_PATH)/../..
RUSHLIGHT_SITE_METHOD = local
RUSHLIGHT_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude /target
RUSHLIGHT_LICENSE = MIT
RUSHLIGHT_LICENSE_FILES = LICENSE
RUSHLIGHT_DEPENDENCIES = libxkbcommon

# Buildroot fetches no crates for a local source.
define RUSHLIGHT_FETCH_CRATES
	cd $(@D) && $(TARGET_MAKE_ENV) $(PKG_CARGO_ENV) cargo fetch --locked
endef
RUSHLIGHT_PRE_BUILD_HOOKS += RUSHLIGHT_FETCH_CRATES

# Buildroot's own command asks for the release profile.
define RUSHLIGHT_BUILD_CMDS
	cd $(@D) && $(TARGET_MAKE_ENV) $(TARGET_CONFIGURE_OPTS) $(PKG_CARGO_ENV) \
		cargo build --offline --locked -p rushlight --bin rushlight \
		--profile small --no-default-features --features fbdev
endef

define RUSHLIGHT_INSTALL_TARGET_CMDS
	$(INSTALL) -D -m 0755 $(@D)/target/$(RUSTC_TARGET_NAME)/small/rushlight \
		$(TARGET_DIR)/usr/bin/rushlight
endef

$(eval $(cargo-package))
