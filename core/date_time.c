#include "core/date_time.h"

#include <stdlib.h>
#include <time.h>

enum { MILLION = 1000000 };
static const char month_names[] = "JanFebMarAprMayJunJulAugSepOctNovDec";

bool parse_natural(Text text, int64_t *number) {
    bool fine = text.length >= 1 && text.length <= 18;
    *number = 0;
    for (size_t i = 0; fine && i < text.length; i++) {
        fine = is_digit(text.data[i]);
        *number = *number * 10 + (text.data[i] - '0');
    }
    return fine;
}

static bool take_digits(Text *text, size_t least, size_t most, int *number) {
    size_t count = 0;
    for (*number = 0; count < most && is_digit(text_at(*text, count)); count++)
        *number = *number * 10 + (text->data[count] - '0');
    *text = text_from(*text, count);
    return count >= least;
}

static bool take(Text *text, Text word) {
    bool found = text_starts_any_case(*text, word);
    *text = text_from(*text, found ? word.length : 0);
    return found;
}

static bool take_fraction(Text *text, int *microsecond) {
    if (!take(text, TEXT(".")))
        return true;
    size_t before = text->length;
    bool found = take_digits(text, 1, 6, microsecond);
    for (size_t digits = before - text->length; digits < 6; digits++)
        *microsecond *= 10;
    while (is_digit(text_at(*text, 0)))
        *text = text_from(*text, 1);
    return found;
}

static bool take_offset(Text *text, int *minutes) {
    int sign = take(text, TEXT("+")) ? 1 : take(text, TEXT("-")) ? -1 : 0;
    int hours = 0;
    if (!sign) {
        take(text, TEXT("Z"));
        return true;
    }
    bool found = take_digits(text, 2, 2, &hours);
    take(text, TEXT(":"));
    take_digits(text, 0, 2, minutes);
    *minutes = sign * (hours * 60 + *minutes);
    return found;
}

/* The number that a letter stands for, and the digits that it may have. */
static int *field_of(DateTime *date, char letter, size_t *least, size_t *most) {
    static const char letters[] = "YmdHMSnekI";
    int *const fields[] = {&date->year,   &date->month, &date->day, &date->hour, &date->minute,
                           &date->second, &date->month, &date->day, &date->hour, &date->hour};
    const char *found = memchr(letters, letter, sizeof letters - 1);
    *most = letter == 'Y' ? 4 : 2;
    *least = found && found - letters >= 6 ? 1 : *most;
    return found ? fields[found - letters] : NULL;
}

static bool take_field(Text *text, char letter, DateTime *date) {
    size_t least = 0;
    size_t most = 0;
    int *field = field_of(date, letter, &least, &most);
    if (field)
        return take_digits(text, least, most, field);
    switch (letter) {
    case 'b':
        for (date->month = 1; date->month <= 12; date->month++)
            if (take(text, (Text){month_names + (ptrdiff_t)3 * (date->month - 1), 3}))
                return true;
        return false;
    case 'p':
        if (date->hour < 1 || date->hour > 12)
            return false;
        date->hour = date->hour % 12 + (to_upper(text_at(*text, 0)) == 'P' ? 12 : 0);
        return take(text, TEXT("AM")) || take(text, TEXT("PM"));
    case 'f':
        return take_fraction(text, &date->microsecond);
    case 'z':
        return take_offset(text, &date->offset_minutes);
    case '*':
        date->rest = *text;
        *text = TEXT("");
        return true;
    default:
        return take(text, (Text){&letter, 1});
    }
}

static int days_in(int year, int month) {
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return days[month - 1] + (month == 2 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
}

bool date_time_parse(Text pattern, Text text, DateTime *date) {
    /* A leap year, so that a birthday without one may be 29 February. */
    *date = (DateTime){.year = 2000, .month = 1, .day = 1, .rest = TEXT("")};
    for (size_t at = 0; at < pattern.length; at++) {
        bool fits = pattern.data[at] == '%' ? take_field(&text, text_at(pattern, ++at), date)
                                            : take(&text, text_slice(pattern, at, at + 1));
        if (!fits)
            return false;
    }
    return !text.length && date->month >= 1 && date->month <= 12 && date->day >= 1 &&
           date->day <= days_in(date->year, date->month) && date->hour < 24 && date->minute < 60 &&
           date->second <= 60;
}

static void print_field(char letter, DateTime date, Buffer *out) {
    size_t least = 0;
    size_t most = 0;
    const int *field = field_of(&date, letter, &least, &most);
    int offset = date.offset_minutes;
    if (field && *field < 0)
        buffer_format(out, "%0*d", (int)least, *field);
    else if (field)
        buffer_add_number(out, (size_t)(letter == 'I' ? (*field + 11) % 12 + 1 : *field), least);
    else if (letter == 'b')
        buffer_add(out, (Text){month_names + (ptrdiff_t)3 * (date.month - 1), 3});
    else if (letter == 'p')
        buffer_add_string(out, date.hour < 12 ? "AM" : "PM");
    else if (letter == 'f' && date.microsecond)
        buffer_format(out, ".%06d", date.microsecond);
    else if (letter == 'z' && offset)
        buffer_format(out, "%c%02d:%02d", offset < 0 ? '-' : '+', abs(offset) / 60,
                      abs(offset) % 60);
    else if (letter == '*')
        buffer_add(out, date.rest);
    else if (letter != 'f')
        buffer_add_char(out, (char)(letter == 'z' ? 'Z' : letter));
}

void date_time_print(Text pattern, const DateTime *date, Buffer *out) {
    for (size_t at = 0; at < pattern.length; at++)
        if (pattern.data[at] == '%')
            print_field(text_at(pattern, ++at), *date, out);
        else
            buffer_add_char(out, pattern.data[at]);
}

int64_t date_time_to_microseconds(const DateTime *date) {
    struct tm parts = {.tm_year = date->year - 1900,
                       .tm_mon = date->month - 1,
                       .tm_mday = date->day,
                       .tm_hour = date->hour,
                       .tm_min = date->minute - date->offset_minutes,
                       .tm_sec = date->second};
    return (int64_t)timegm(&parts) * MILLION + date->microsecond;
}

DateTime date_time_from_microseconds(int64_t microseconds) {
    int fraction = (int)((microseconds % MILLION + MILLION) % MILLION);
    time_t seconds = (microseconds - fraction) / MILLION;
    struct tm parts;
    if (!gmtime_r(&seconds, &parts))
        return (DateTime){.year = 1970, .month = 1, .day = 1, .rest = TEXT("")};
    return (DateTime){parts.tm_year + 1900,
                      parts.tm_mon + 1,
                      parts.tm_mday,
                      parts.tm_hour,
                      parts.tm_min,
                      parts.tm_sec,
                      fraction,
                      0,
                      TEXT("")};
}
