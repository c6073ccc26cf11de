/* TWK's NVA65 vibration sensor: its objects, its settings, and what its numbers mean. */
#pragma once

#include "base/macros.h"
#include "fieldbus/canopen.h"

#define NVA65_VENDOR 0x10d
#define NVA65_PRODUCT 0x8800
#define NVA65_FILTERS 6
#define NVA65_FIRST_IN_PDO 2 /* filters count from 0 here */
#define NVA65_ANALOG_OUTPUTS 2
#define NVA65_RELAYS 4
#define NVA65_TEXT_SIZE 256

#define NVA65_FILTER_OBJECT(filter, offset) CANOPEN_OBJECT(0x6110 + 0x10 * (filter) + (offset), 0)
#define NVA65_VALUE_OBJECT(filter) NVA65_FILTER_OBJECT(filter, 4)
#define NVA65_PEAK_OBJECT(filter) NVA65_FILTER_OBJECT(filter, 5)
#define NVA65_RMS_OBJECT(filter) NVA65_FILTER_OBJECT(filter, 6)

/* The bits of a relay's mask */
#define NVA65_WARNING_BIT(filter) (1U << 2 * (filter))
#define NVA65_ALARM_BIT(filter) (2U << 2 * (filter))

enum nva65_source {
	NVA65_NO_SOURCE,
	NVA65_X,
	NVA65_Y,
	NVA65_XY,
	NVA65_RAW_X,
	NVA65_RAW_Y,
};

enum nva65_measure {
	NVA65_OFF,
	NVA65_INSTANT,
	NVA65_PEAK,
	NVA65_RMS,
};

/* In the order of their codes, and then NULL. */
extern const char *const nva65_source_words[];
extern const char *const nva65_measure_words[];

enum nva65_kind {
	/* Each filter has these. */
	NVA65_SOURCE,
	NVA65_MEASURE,
	NVA65_RATE,
	NVA65_PEAK_TIME,
	NVA65_RMS_TIME,
	NVA65_WARNING,
	NVA65_ALARM,

	NVA65_GAIN,
	NVA65_RELAY,
	NVA65_RESOLUTION,
};

/* The places of the settings in an array of them all */
#define NVA65_KINDS_PER_FILTER ((size_t)NVA65_GAIN)
#define NVA65_FILTER_SETTING(filter, kind) (NVA65_KINDS_PER_FILTER * (filter) + (kind))
#define NVA65_GAIN_SETTING(output) (NVA65_FILTER_SETTING(NVA65_FILTERS, 0) + (output))
#define NVA65_RELAY_SETTING(relay) (NVA65_GAIN_SETTING(NVA65_ANALOG_OUTPUTS) + (relay))
#define NVA65_RESOLUTION_SETTING NVA65_RELAY_SETTING(NVA65_RELAYS)
#define NVA65_SETTINGS (NVA65_RESOLUTION_SETTING + 1)

struct nva65_setting {
	char name[24];
	enum nva65_kind kind;
	uint32_t object;
	size_t size;
	uint32_t min; /* of its code */
	uint32_t max;
	const char *unit;         /* of its value */
	const char *const *words; /* or NULL */
};

/* Every setting as the sensor holds it. */
struct nva65_codes {
	uint32_t of[NVA65_SETTINGS];
};

static inline uint32_t nva65_code(const struct nva65_codes *codes, size_t filter,
				  enum nva65_kind kind)
{
	return codes->of[NVA65_FILTER_SETTING(filter, kind)];
}

struct nva65_setting nva65_setting(size_t place);

/* A limit in g, a gain as a factor, and anything else as its code. */
double nva65_value(const struct nva65_codes *codes, size_t place);

/* The codes for `values`, in which NaN keeps the present value. -ERANGE gives a `problem`. */
MUST_CHECK int nva65_plan(const struct nva65_codes *present, const double values[NVA65_SETTINGS],
			  struct nva65_codes *ret, char problem[NVA65_TEXT_SIZE]);

struct nva65_write {
	uint32_t object;
	uint32_t code;
	size_t size;
};

#define NVA65_MAX_WRITES (NVA65_SETTINGS + NVA65_FILTERS)

/* What has to be written, in an order that trips nothing on the way. Returns how many. */
size_t nva65_list_writes(const struct nva65_codes *from, const struct nva65_codes *to,
			 struct nva65_write writes[NVA65_MAX_WRITES]);

/* Whether a filter's past says nothing of its future. The writes then clear its peak. */
bool nva65_filter_changes(const struct nva65_codes *from, const struct nva65_codes *to,
			  size_t filter);

/* The bit of "filter_3_alarm", 0 for "none", or -EINVAL. */
int nva65_trip_bit(const char *name, size_t length);
/* Such names, with commas between them. */
void nva65_name_trips(uint32_t mask, char text[NVA65_TEXT_SIZE]);

/* In kbit/s, or 0 for a code that has none. */
unsigned int nva65_bit_rate(uint32_t code);
/* The code, or -EINVAL. */
int nva65_bit_rate_code(unsigned int kbit_per_s);

/* What a filter puts out, in digits. */
struct nva65_sample {
	uint16_t value;
	uint16_t peak;
	uint16_t rms;
};

struct nva65_reading {
	double g; /* NaN if the filter is off, or its scale unknown */
	bool is_clipped;
};

bool nva65_is_on(const struct nva65_codes *codes, size_t filter);
int32_t nva65_signed_value(const struct nva65_codes *codes, size_t filter, uint16_t value);
/* `digits` is a signed value, a peak or an RMS. */
struct nva65_reading nva65_scale(const struct nva65_codes *codes, size_t filter, int32_t digits);
void nva65_unpack_pdo(const struct canopen_frame *pdo, struct nva65_sample samples[NVA65_FILTERS]);

/* `faults` is object 6503. */
const char *nva65_fault_text(uint32_t faults);
const char *nva65_emergency_text(const struct canopen_emergency *emergency);
/* Half of object 6507, as "2.05". */
void nva65_version_text(uint16_t version, char text[8]);
