<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <!-- The id must look like a reversed domain, and the project has none. -->
  <id>local.rushlight.Rushlight</id>
  <name>Rushlight</name>
  <summary>Terminal emulator for Wayland and the Linux console</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <description>
    <p>
      Rushlight is a terminal emulator that draws in software. It runs alike as a Wayland window, on
      a bare console and on a kiosk's panel, with tabs, splits, search, inline pictures and video.
    </p>
    <p>
      It speaks the escapes of xterm, kitty and Terminology, and reads Eterm's themes and flags.
    </p>
  </description>
  <launchable type="desktop-id">rushlight.desktop</launchable>
  <provides>
    <binary>rushlight</binary>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
