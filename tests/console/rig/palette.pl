#!/usr/bin/perl
# Prints the framebuffer's 256 colours in hex.
open(my $framebuffer, '<', '/dev/fb0') or die $!;
my ($red, $green, $blue) = map { chr($_) x 512 } 1 .. 3;
my $map = pack('LLPPPP', 0, 256, $red, $green, $blue, undef);
ioctl($framebuffer, 0x4604, $map) or die $!;
print unpack('H*', $red . $green . $blue);
