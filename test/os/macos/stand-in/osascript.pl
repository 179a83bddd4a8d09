# Stands for /usr/bin/osascript. jxa.ts runs the script, where the stand-in's state is.
use strict;
use warnings;
use Socket;

socket(my $mac, AF_UNIX, SOCK_STREAM, 0) or die $!;
connect($mac, pack_sockaddr_un("$ENV{STAND_IN_FOLDER}/socket")) or die $!;
syswrite $mac, sprintf(qq([$$,0,"osascript",[%s]]\n), join ',', map { '"' . unpack('H*', $_) . '"' } @ARGV);
my ($status, $text) = split ' ', scalar(<$mac>) // '1 ';
print { $status ? *STDERR : *STDOUT } pack('H*', $text // ''), "\n";
exit $status;
