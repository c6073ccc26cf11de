/*
 * Rewrites a file, line for line, into the part of the syntax that libconfig 1.5 reads rightly.
 *
 * That release wraps large integers, refuses trailing commas and mixed arrays, may end the process
 * at an @include, and says no more of a mistake than "syntax error". So every number becomes a
 * float and every array a list, and mistakes in the syntax are reported here.
 */
#pragma once

#include "config/report.h"

/* An unquoted word that is no value becomes a string with this first byte, which UTF-8 lacks. */
#define UNQUOTED_PREFIX '\xff'

/* A key's second use in a group has been reported, and is renamed to begin with this. */
#define REPEATED_PREFIX '*'

/* NULL after an error that hides what follows it. Free the result. */
char *normalise(const char *text, struct config_report *report);
