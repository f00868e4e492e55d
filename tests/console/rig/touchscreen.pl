#!/usr/bin/perl
# A touchscreen of 1024x768 that obeys lines from /run/touch. Each has steps between commas:
# "SLOT X Y", or "SLOT" for lifting. A line is one write, so that no stall makes a tap a long press.
use strict;
open(my $device, '+<', '/dev/uinput') or die "uinput: $!";
my ($SET_EV, $SET_KEY, $SET_ABS, $SET_PROP, $CREATE) = (0x40045564, 0x40045565, 0x40045567, 0x4004556e, 0x5501);
my ($KEY, $ABS, $TOUCH, $DIRECT, $SLOT, $X, $Y, $ID) = (1, 3, 0x14a, 1, 0x2f, 0x35, 0x36, 0x39);
my %most = (0 => 1023, 1 => 767, $SLOT => 4, $X => 1023, $Y => 767, $ID => 65535);
ioctl($device, $SET_EV, $_ + 0) for $KEY, $ABS;
ioctl($device, $SET_KEY, $TOUCH);
ioctl($device, $SET_PROP, $DIRECT);
ioctl($device, $SET_ABS, $_ + 0) for keys %most;
syswrite($device, pack('a80 S4 L l64 x768', 'Touchscreen', 3, 1, 1, 1, 0, map { $most{$_} // 0 } 0 .. 63));
ioctl($device, $CREATE, 0) or die "create: $!";

open(my $commands, '+<', '/run/touch') or die "/run/touch: $!";
my (%down, $touches);
while (<$commands>) {
    my @events;
    for (split /,/) {
        my ($slot, $x, $y) = split;
        push @events, [$ABS, $SLOT, $slot];
        if (length $x) {
            push @events, [$ABS, $ID, $down{$slot} //= ++$touches], [$ABS, $X, $x], [$ABS, $Y, $y];
        } else {
            delete $down{$slot};
            push @events, [$ABS, $ID, -1];
        }
        push @events, [$KEY, $TOUCH, %down ? 1 : 0], [0, 0, 0];
    }
    syswrite($device, join '', map { pack 'x16 S S l', @$_ } @events);
}
