set(examples ${PROJECT_SOURCE_DIR}/examples)
# first-leak.dsec is shown to newcomers as it is, without marks; examples/README.md states its error.
file(GLOB_RECURSE marked CONFIGURE_DEPENDS ${examples}/*.dsec)
list(REMOVE_ITEM marked ${examples}/first-leak.dsec)

add_test(NAME examples_behave
         COMMAND ${Python3_EXECUTABLE} ${PROJECT_SOURCE_DIR}/tests/cases/run-cases
                 $<TARGET_FILE:dsec> ${marked})
add_test(NAME examples_have_no_warnings
         COMMAND dsec check --deny-warnings ${examples}/clinic ${examples}/auction.dsec
                 ${examples}/agent ${examples}/key-value.dsec ${examples}/vote.dsec)
add_test(NAME examples_are_formatted COMMAND dsec fmt --check ${examples})
