// Code generated from the RTL by "go generate ./...". DO NOT EDIT.
// The top module is pg_compress. Paths are relative to this file.
../rtl/pg_pkg.sv
../rtl/common/pg_request.sv
../rtl/common/pg_delay.sv
../rtl/common/pg_capture.sv
../rtl/checksum/pg_transport_scan.sv
../rtl/common/pg_lanes.sv
../rtl/checksum/pg_ip_scan.sv
../rtl/checksum/pg_fold.sv
../rtl/checksum/pg_sum.sv
../rtl/compress/pg_header_front.sv
../rtl/common/pg_fifo.sv
../rtl/compress/pg_header_request.sv
../rtl/common/pg_context_ram.sv
../rtl/compress/pg_header_context.sv
../rtl/common/pg_packer.sv
../rtl/compress/pg_header_emit.sv
../rtl/compress/pg_header_seal.sv
../rtl/compress/pg_header_splice.sv
../rtl/common/pg_response.sv
../rtl/common/pg_patch.sv
../rtl/compress/pg_header_convert.sv
../rtl/compress/pg_option_walk.sv
../rtl/compress/pg_option_sort.sv
../rtl/compress/pg_compress.sv
