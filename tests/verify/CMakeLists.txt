dsec_add_suite(verify nlohmann_json::nlohmann_json)
