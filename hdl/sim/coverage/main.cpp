// core.cpp includes the entry point, since it has to save the counts on the way out.
