#!/usr/bin/perl
# Usage: creates.pl FRAME NAMES CONNECTIONS
# Sends the create in FRAME for name-0.example and so on, with Net::EPP, from one
# process for each connection. All log in first and then start together.
use strict;
use warnings;
use Net::EPP::Simple;

my ($file, $names, $connections) = @ARGV;
my $template = do { local $/; open(my $in, '<', $file) or die "$file: $!"; <$in> };
my ($host, $port) = $ENV{EPP_ENDPOINT} =~ /^(.*):(\d+)$/;
pipe(my $all_ready, my $not_ready) or die $!;

for my $connection (0 .. $connections - 1) {
    next if fork // die $!;
    my $epp = Net::EPP::Simple->new(
        host => $host, port => $port, user => $ENV{EPP_CLIENT_ID}, pass => $ENV{EPP_PASSWORD},
        verify => 1, ca_file => $ENV{EPP_CA_CERTIFICATE_FILE},
        cert => $ENV{EPP_CLIENT_CERTIFICATE_FILE}, key => $ENV{EPP_CLIENT_KEY_FILE},
        load_config => 0, reconnect => 0,
    ) or die $Net::EPP::Simple::Error;
    close $not_ready;
    readline $all_ready;
    for (my $i = $connection; $i < $names; $i += $connections) {
        my $frame = $template =~ s/name-\d+\.example/name-$i.example/r =~ s/TF-\w+/PERL-$i/r;
        $epp->send_frame($frame);
        $epp->get_frame->code < 2000 or die "name-$i.example was refused";
    }
    $epp->logout;
    exit 0;
}

close $not_ready;
my $failed = 0;
$failed ||= $? while wait > 0;
exit($failed ? 1 : 0);
