/* Dates and times of day, and patterns that spell them.
 *
 * In a pattern %Y is a year; %m, %d, %H, %M and %S are a month, day, hour, minute and second of two
 * digits; %n, %e and %k are a month, day and hour of one or two; %b is a month's first three
 * letters; %I and %p are an hour up to 12 and AM or PM; %f is a fraction of a second with its
 * point, or nothing; %z is Z, an offset or nothing; %* is any rest. Any other character is itself.
 */
#ifndef FOCAL_CORE_DATE_TIME_H
#define FOCAL_CORE_DATE_TIME_H

#include "core/buffer.h"

typedef struct DateTime {
    int year, month, day, hour, minute, second, microsecond;
    int offset_minutes;
    Text rest;
} DateTime;

/* True if the whole text fits the pattern, and is a day and a time that exist. */
bool date_time_parse(Text pattern, Text text, DateTime *date);
void date_time_print(Text pattern, const DateTime *date, Buffer *out);

/* Microseconds since 1970, in UTC. */
int64_t date_time_to_microseconds(const DateTime *date);
DateTime date_time_from_microseconds(int64_t microseconds);

/* A whole text as a number of at most 18 digits. */
bool parse_natural(Text text, int64_t *number);

#endif
