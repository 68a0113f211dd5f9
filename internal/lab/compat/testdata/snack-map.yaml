# The keys of a core map that only a block with contexts takes.
format: perigee-core
version: 1
limits: {contexts: 4, ranges: 2}
