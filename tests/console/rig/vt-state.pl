#!/usr/bin/perl
# Prints a VT's display mode, its keyboard mode, and who decides on switches.
open(my $tty, '<', "/dev/tty$ARGV[0]") or die $!;
sub ask { my $answer = "\0" x 8; ioctl($tty, $_[0], $answer) or die $!; ord $answer }
print join(' ',
    qw(text graphics)[ask(0x4b3b)],
    qw(raw translate medium-raw unicode off)[ask(0x4b44)],
    qw(auto process)[ask(0x5601)]);
