// Code generated from the RTL by "go generate ./...". DO NOT EDIT.
// The top module is pg_scps_options. Paths are relative to this file.
../rtl/pg_pkg.sv
../rtl/common/pg_request.sv
../rtl/options/pg_options_front.sv
../rtl/common/pg_fifo.sv
../rtl/options/pg_options_words.sv
../rtl/compress/pg_option_walk.sv
../rtl/common/pg_delay.sv
../rtl/options/pg_options_skim.sv
../rtl/options/pg_options_octets.sv
../rtl/options/pg_options_list.sv
../rtl/options/pg_options_extended.sv
../rtl/common/pg_response.sv
../rtl/options/pg_scps_options.sv
