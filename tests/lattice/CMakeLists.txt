dsec_add_suite(lattice)
