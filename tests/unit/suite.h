#pragma once

#include <check.h>

/* Each test program defines this. */
Suite *test_suite(void);
