package main

import "testing"

func TestChecksumCommand(t *testing.T) {
	assertPrints(t, "checksum 0001f203f4f5f6f7", "220d\n")
	assertPrints(t, "checksum --initial 0xf204 F4:F5 f6f7", "220d\n")
	assertPrints(t, "checksum ffff", "0000\n")
	assertPrints(t, "checksum -", "ffff\n")

	assertRefuses(t, "checksum", "needs octets")
	assertRefuses(t, "checksum 00 123", "character 4 has an odd number of hex digits")
	assertRefuses(t, "checksum --initial 65536 00", "--initial: \"65536\" is too large")
}
