// Code generated from the RTL by "go generate ./...". DO NOT EDIT.
// The top module is pg_checksum. Paths are relative to this file.
../rtl/pg_pkg.sv
../rtl/common/pg_request.sv
../rtl/checksum/pg_fold.sv
../rtl/common/pg_delay.sv
../rtl/checksum/pg_sum.sv
../rtl/common/pg_fifo.sv
../rtl/common/pg_narrow.sv
../rtl/checksum/pg_checksum.sv
