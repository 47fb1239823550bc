#!/usr/bin/perl
# Files, reads and withdraws a sunrise application with Net::EPP, and prints
# what each reply said.
use strict;
use warnings;
use Net::EPP::Simple;

my $LAUNCH = 'urn:ietf:params:xml:ns:launch-1.0';
my $DOMAIN = 'urn:ietf:params:xml:ns:domain-1.0';
my $SMD    = 'urn:ietf:params:xml:ns:signedMark-1.0';

my ($host, $port, $dir, $name, $registrant) = @ARGV;
my $epp = Net::EPP::Simple->new(
    host => $host, port => $port, user => $ENV{EPP_CLIENT_ID}, pass => $ENV{EPP_PASSWORD},
    cert => "$dir/client.pem", key => "$dir/client.key", ca_file => "$dir/ca.pem", verify => 1,
    load_config => 0, reconnect => 0, timeout => 60,
) or die "$Net::EPP::Simple::Error\n";

sub domain_frame {
    my ($verb) = @_;
    my $frame = "Net::EPP::Frame::Command::\u${verb}::Domain"->new;
    $frame->setDomain($name);
    return $frame;
}

# Sends a frame with a sunrise launch extension that has one more element.
sub send_launch {
    my ($frame, $verb, $namespace, $element, $text) = @_;
    my $extension = $frame->createElement('extension');
    $frame->command->insertBefore($extension, $frame->clTRID);
    my $launch = $extension->addNewChild($LAUNCH, "launch:$verb");
    $launch->addNewChild($LAUNCH, 'launch:phase')->appendText('sunrise');
    $launch->addNewChild($namespace, $element)->appendText($text);
    return $epp->request($frame) || die "$Net::EPP::Simple::Error\n";
}

sub first { return $_[0]->getElementsByTagNameNS($_[1], $_[2])->shift }

my $create = domain_frame('create');
$create->setPeriod(1);
$create->setRegistrant($registrant);
$create->setAuthInfo('Secret-1');
my $reply = send_launch($create, 'create', $SMD, 'smd:encodedSignedMark', $ENV{SMD});
die $reply->toString if $reply->code >= 2000;
my $id = first($reply, $LAUNCH, 'applicationID')->textContent;
printf "create %d %s\n", $reply->code, $id;

sub on_application {
    my ($verb) = @_;
    return send_launch(domain_frame($verb), $verb, $LAUNCH, 'launch:applicationID', $id);
}

$reply = on_application('info');
printf "info %d %s %s\n", $reply->code,
    first($reply, $LAUNCH, 'status')->getAttribute('s'), first($reply, $DOMAIN, 'registrant')->textContent;
printf "%s %d\n", $_, on_application($_)->code for qw(delete info);
$epp->logout;
