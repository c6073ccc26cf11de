#pragma once

#include "diagnosis/family.h"

/*
 * A ball tumbles, so its pit strikes in spells and at no steady rate. That leaves a hump instead
 * of a row of lines. It has to outweigh the races, and to come with its double or with the cage.
 * If there is one, `ret` gets it, with its mean height as the score.
 */
bool hump_of_ball(const struct survey *survey, const struct bearing *bearing, struct family *ret);
