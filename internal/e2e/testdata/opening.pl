#!/usr/bin/perl
# Usage: opening.pl MILLISECONDS...
# Sends one create with Net::EPP for each time since 1970, by this machine's
# clock, and half of the fastest hello's round trip ahead of it.
use strict;
use warnings;
use List::Util qw(min);
use Net::EPP::Simple;
use Time::HiRes qw(time sleep);

my ($host, $port) = $ENV{EPP_ENDPOINT} =~ /^(.*):(\d+)$/;
my $epp = Net::EPP::Simple->new(
    host => $host, port => $port, user => $ENV{EPP_CLIENT_ID}, pass => $ENV{EPP_PASSWORD},
    verify => 1, ca_file => $ENV{EPP_CA_CERTIFICATE_FILE},
    cert => $ENV{EPP_CLIENT_CERTIFICATE_FILE}, key => $ENV{EPP_CLIENT_KEY_FILE},
    load_config => 0, reconnect => 0,
) or die $Net::EPP::Simple::Error;

sub frame { return qq{<?xml version="1.0"?><epp xmlns="urn:ietf:params:xml:ns:epp-1.0">$_[0]</epp>} }

my @round_trips;
for (1 .. 10) {
    my $left_at = time;
    $epp->send_frame(frame('<hello/>'));
    $epp->get_frame;
    push @round_trips, time - $left_at;
}
my $one_way = min(@round_trips) / 2;

for my $opening (@ARGV) {
    my $create = frame(qq{<command><create><d:create xmlns:d="urn:ietf:params:xml:ns:domain-1.0"><d:name>name-$opening.example</d:name>}
        . qq{<d:authInfo><d:pw>Not-a-secret-1</d:pw></d:authInfo></d:create></create><clTRID>PERL-$opening</clTRID></command>});
    sleep($opening / 1000 - $one_way - time);
    $epp->send_frame($create);
    $epp->get_frame->code < 2000 or die "name-$opening.example was refused";
}
$epp->logout;
