#!/usr/bin/env bash
# Builds the archives that .goreleaser.yml describes, unsigned, with only Go and zip.
set -euo pipefail

version=$1
cd "$(dirname "$0")/.."
rm -rf dist
mkdir dist
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

# archive PACKAGE NAME BINARY
archive() {
	go build -trimpath -ldflags "-s -w -X main.version=$version" -o "$stage/$3" "$1"
	zip -q -j "dist/$2_${version}_${GOOS}_$GOARCH.zip" "$stage/$3"
}

export CGO_ENABLED=0 GOOS GOARCH
for GOOS in linux darwin windows; do
	for GOARCH in amd64 arm64; do
		exe=$(go env GOEXE)
		archive . terraform-provider-epp "terraform-provider-epp_v$version$exe"
		archive ./cmd/epp-sandbox epp-sandbox "epp-sandbox$exe"
	done
done
cp terraform-registry-manifest.json "dist/terraform-provider-epp_${version}_manifest.json"

cd dist
checksum=(sha256sum)
command -v sha256sum >/dev/null || checksum=(shasum -a 256)
for name in terraform-provider-epp epp-sandbox; do
	"${checksum[@]}" "$name"_* >"$stage/sums"
	mv "$stage/sums" "${name}_${version}_SHA256SUMS"
done
ls
