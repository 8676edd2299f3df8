@echo off
setlocal
set ELECTRON_RUN_AS_NODE=1
if not defined DSEC_EDITOR_NODE set DSEC_EDITOR_NODE=node
"%DSEC_EDITOR_NODE%" "%~dp0..\dist\dsec.js" %*
