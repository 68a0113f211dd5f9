// Code generated from the RTL by "go generate ./...". DO NOT EDIT.
// The top module is pg_ip_checksum. Paths are relative to this file.
../rtl/pg_pkg.sv
../rtl/common/pg_request.sv
../rtl/common/pg_delay.sv
../rtl/common/pg_capture.sv
../rtl/checksum/pg_transport_scan.sv
../rtl/common/pg_lanes.sv
../rtl/checksum/pg_ip_scan.sv
../rtl/checksum/pg_fold.sv
../rtl/checksum/pg_sum.sv
../rtl/common/pg_fifo.sv
../rtl/common/pg_response.sv
../rtl/common/pg_patch.sv
../rtl/checksum/pg_ip_checksum.sv
