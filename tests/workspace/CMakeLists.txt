dsec_add_suite(workspace)
