/* A writer with a client on it. */
#pragma once

#include <errno.h>

#include "unit/suite.h"
#include "writer.h"

static struct writer writer;
static struct vibmon *client;
static struct vibmon_point *point; /* g.p3 */
static struct vibmon_frame *frame;

static void set_up(void)
{
	writer_start(&writer, 0, WRITER_POINTS);
	ck_assert_int_eq(vibmon_open(writer.instance, &client), 0);
	ck_assert_int_eq(vibmon_point_find(client, "g.p3", &point), 0);
	ck_assert_int_eq(vibmon_frame_new(vibmon_point_group(point), &frame), 0);
}

static void tear_down(void)
{
	vibmon_frame_free(frame);
	vibmon_close(client);
	writer_stop(&writer);
}

static inline TCase *add_case(Suite *suite, const char *name)
{
	TCase *tests = tcase_create(name);

	tcase_add_checked_fixture(tests, set_up, tear_down);
	suite_add_tcase(suite, tests);
	return tests;
}
