// Code generated from the RTL by "go generate ./...". DO NOT EDIT.
// The top module is pg_tcons_frame. Paths are relative to this file.
../rtl/pg_pkg.sv
../rtl/common/pg_request.sv
../rtl/checksum/pg_fold.sv
../rtl/common/pg_delay.sv
../rtl/tcons/pg_tcons_scan.sv
../rtl/crc16/pg_crc16_sum.sv
../rtl/common/pg_fifo.sv
../rtl/common/pg_response.sv
../rtl/common/pg_narrow.sv
../rtl/tcons/pg_tcons_frame.sv
