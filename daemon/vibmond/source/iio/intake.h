/* Takes a board's buffers and hands the daemon those samples that are known to follow on. */
#pragma once

#include "source/iio/board.h"

struct intake;

/* Buffers have up to `block` samples, and the kernel holds `capacity`. NULL without memory. */
struct intake *intake_new(const struct board *board, size_t block, size_t capacity);
void intake_free(struct intake *intake);

/* The buffer has just been refilled with `count` samples. */
void intake_take_scans(struct intake *intake, const struct iio_buffer *buffer, size_t count);
