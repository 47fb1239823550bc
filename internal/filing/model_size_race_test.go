//go:build race

package filing_test

// The race detector makes a history several times slower, so make model runs the full number without it.
const histories = 200
