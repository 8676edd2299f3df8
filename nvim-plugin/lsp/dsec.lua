return require("dsec.server").config()
