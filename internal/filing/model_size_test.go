//go:build !race

package filing_test

const histories = historiesForCoverage
