#!/usr/bin/perl
# A pen display of 1024x768 and a lid. Lines in /run/pen are "tap X Y" or "lid CLOSED".
use strict;
my ($SET_EV, $SET_KEY, $SET_ABS, $SET_SW) = (0x40045564, 0x40045565, 0x40045567, 0x4004556d);
my ($SET_PROP, $SETUP, $ABS_SETUP, $CREATE) = (0x4004556e, 0x405c5503, 0x401c5504, 0x5501);
my ($KEY, $ABS, $SWITCH, $PEN, $TOUCH, $STYLUS, $DIRECT) = (1, 3, 5, 0x140, 0x14a, 0x14b, 1);

sub device {
    my ($name, @calls) = @_;
    open(my $device, '+<', '/dev/uinput') or die "uinput: $!";
    push @calls, [$SETUP, pack('S4 a80 L', 3, 1, 1, 1, $name, 0)], [$CREATE, 0];
    ioctl($device, $_->[0], $_->[1]) or die "$name: $!" for @calls;
    return $device;
}

sub axis { [$SET_ABS, $_[0]], [$ABS_SETUP, pack('S x2 l6', $_[0], 0, 0, $_[1], 0, 0, 4)] }

my $pen = device('Pen', [$SET_EV, $KEY], [$SET_EV, $ABS], [$SET_PROP, $DIRECT],
    (map { [$SET_KEY, $_] } $PEN, $TOUCH, $STYLUS), axis(0, 1023), axis(1, 767));
my $lid = device('Lid Switch', [$SET_EV, $SWITCH], [$SET_SW, 0]);
my $sync = [0, 0, 0];

open(my $commands, '+<', '/run/pen') or die "/run/pen: $!";
while (<$commands>) {
    my ($verb, $x, $y) = split;
    my @events = $verb eq 'lid' ? ([$SWITCH, 0, $x], $sync)
        : ([$ABS, 0, $x], [$ABS, 1, $y], [$KEY, $PEN, 1], $sync,
            map { ([$KEY, @$_], $sync) } [$TOUCH, 1], [$TOUCH, 0], [$PEN, 0]);
    syswrite($verb eq 'lid' ? $lid : $pen, join '', map { pack 'x16 S S l', @$_ } @events);
}
