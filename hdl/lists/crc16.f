// Code generated from the RTL by "go generate ./...". DO NOT EDIT.
// The top module is pg_crc16. Paths are relative to this file.
../rtl/pg_pkg.sv
../rtl/common/pg_request.sv
../rtl/crc16/pg_crc16_sum.sv
../rtl/common/pg_delay.sv
../rtl/common/pg_fifo.sv
../rtl/crc16/pg_crc16.sv
