// Code generated from the RTL by "go generate ./...". DO NOT EDIT.
// The top module is pg_ltp_parse. Paths are relative to this file.
../rtl/pg_pkg.sv
../rtl/ltp/pg_ltp_pkg.sv
../rtl/common/pg_request.sv
../rtl/common/pg_fifo.sv
../rtl/ltp/pg_ltp_grammar.sv
../rtl/ltp/pg_ltp_scan.sv
../rtl/sdnv/pg_sdnv_join.sv
../rtl/common/pg_delay.sv
../rtl/ltp/pg_ltp_rules.sv
../rtl/common/pg_packer.sv
../rtl/common/pg_limit.sv
../rtl/common/pg_response.sv
../rtl/ltp/pg_ltp_parse.sv
