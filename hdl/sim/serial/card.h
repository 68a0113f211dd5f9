// The serial card, as its harness sees it. Only core.cpp knows the Verilated class.
#pragma once

// Makes a card whose registers and memories hold random values, and resets it.
void card_power_on(int seed);

// Runs one clock, and returns the level of tx.
bool card_clock(bool rst, bool rx);

// Writes the counts of line coverage since the first reset, if the card keeps any.
void card_save_counts(const char* path);
