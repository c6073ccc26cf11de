/* What the fixture's records hold. Each member has a value of its own, so that a move shows. */
#pragma once

#include <vibmon.h>

#define FIXTURE_FRAMES 3
#define FIXTURE_BUFFER_LENGTH 8
#define FIXTURE_SECOND_NS INT64_C(1800000000000000000)
#define FIXTURE_CAPTURE_FOLDER "/none/captures"

static inline float fixture_value(uint64_t series, size_t index)
{
	return (float)(100 * series + index) + 0.5F;
}

static const struct vibmon_statistics fixture_statistics = {
	.flags = VIBMON_SIMULATED,
	.bin_count = 3,
	.since_ns = FIXTURE_SECOND_NS + 1,
	.min_timestamp_ns = FIXTURE_SECOND_NS + 2,
	.max_timestamp_ns = FIXTURE_SECOND_NS + 3,
	.min = 4,
	.max = 5,
	.interval_start_ns = FIXTURE_SECOND_NS + 6,
	.interval_end_ns = FIXTURE_SECOND_NS + 7,
	.interval_cycles = 9000000000,
	.interval_valid_cycles = 8000000000,
	.interval_min = 10,
	.interval_max = 11,
	.delay_s = 12,
	.edges = { 13, 14 },
	.seconds = { 15, 16, 17 },
	.entries = { 18, 19, 20000000000 },
};

static const struct vibmon_diagnosis fixture_diagnosis = {
	.flags = VIBMON_SIMULATED,
	.bearing = VIBMON_FAULT_INNER,
	.reason = VIBMON_REASON_EVIDENCE,
	.suspect = VIBMON_FAULT_BALL,
	.timestamp_ns = FIXTURE_SECOND_NS,
	.time_s = 4,
	.rpm = 5,
	.turns = 6,
	.band_min_hz = 7,
	.band_max_hz = 8,
	.expected_hz = { 9, 10, 11 },
	.score_db = { 12, 13, 14 },
	.line_count = 2,
	.lines = { { 15, 16, 17, 18, -1 }, { 19, 20, 21, 22, 1 } },
};

static const struct vibmon_daemon_status fixture_daemon = {
	.pid = 1,
	.uptime_s = 2,
	.starts = 3,
	.total_s = 4,
	.with_source_s = 5,
	.without_source_s = 6,
	.version = "7.8.9",
};

static const struct vibmon_source_status fixture_source = {
	.flags = VIBMON_SIMULATED,
	.state = VIBMON_SOURCE_FAILED,
	.rate_hz = 3,
	.samples = 40000000000,
	.lost_samples = 5,
	.failures = 6,
	.name = "rig",
	.type = "simulator",
	.label = "Test rig",
	.message = "unplugged",
};

static const struct vibmon_speed_status fixture_speed = {
	.rpm = 1500,
	.name = "motor",
	.origin = "client",
	.label = "Motor shaft",
};

static const struct vibmon_warning fixture_warning = { .message = "the disk is full" };

static const struct vibmon_alarm fixture_alarm = {
	.flags = VIBMON_CLIPPED,
	.state = VIBMON_ALARM_ALARM,
	.since_ns = FIXTURE_SECOND_NS + 1,
	.value = 2,
	.warning_limit = 3,
	.alarm_limit = 4,
	.baseline = 5,
	.learning_left_s = 6,
	.is_latched = 1,
	.name = "high",
	.point = "pump.rms_raw",
	.reason = "stale",
	.label = "Too much",
};

static const struct vibmon_alarm_event fixture_event = {
	.number = 5000000000,
	.timestamp_ns = FIXTURE_SECOND_NS + 2,
	.time_s = 3,
	.state = VIBMON_ALARM_WARNING,
	.previous_state = VIBMON_ALARM_OK,
	.value = 4,
	.flags = VIBMON_SHORT,
	.name = "high",
	.point = "pump.rms_raw",
	.reason = "acknowledged",
};
