/* The exchanges with an NVA65 that the daemon and the tool share. Errors are as in link.h. */
#pragma once

#include "can/link.h"
#include "fieldbus/nva65.h"

struct nva65_identity {
	uint32_t vendor;
	uint32_t product;
	uint32_t revision;
	uint32_t serial;
};

/* -EMEDIUMTYPE for another device, whose vendor and product are then given. */
MUST_CHECK int nva65_identify(struct can_link *link, struct nva65_identity *ret);

/* -EIO while the sensor reports a fault of its own. */
MUST_CHECK int nva65_check_health(struct can_link *link);

MUST_CHECK int nva65_read_codes(struct can_link *link, struct nva65_codes *ret);

/* Writes what differs to the sensor's RAM, and reads it back. */
MUST_CHECK int nva65_write_codes(struct can_link *link, const struct nva65_codes *from,
				 const struct nva65_codes *to);

/* Of the filters that are on. The values that a PDO carries are left out `for_pdo`. */
MUST_CHECK int nva65_read_samples(struct can_link *link, const struct nva65_codes *codes,
				  bool for_pdo, struct nva65_sample ret[NVA65_FILTERS]);

MUST_CHECK int nva65_clear_peak(struct can_link *link, size_t filter);

/* From RAM to the EEPROM. */
MUST_CHECK int nva65_save(struct can_link *link);

/* Into RAM. */
MUST_CHECK int nva65_load_defaults(struct can_link *link);
