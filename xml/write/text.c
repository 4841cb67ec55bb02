/* Writing a text or an attribute's value. Where it replaces another, what they share at each end
 * keeps its spelling, and comments and CDATA markers stay. */
#include "xml/write/write.h"

#include "core/utf8.h"
#include "formats/layout/shared_ends.h"

typedef struct Job {
    Writer *writer;
    Spelling spelling;
    bool is_html;
    Buffer unknown_entities; /* those that the old text refers to, run together */
} Job;

Decoder markup_decoder(const Writer *writer, TextMode mode) {
    bool is_html = ((const Markup *)writer->state)->is_html;
    return (Decoder){is_html, mode, .entities = is_html ? NULL : writer->document->details};
}

TextMode text_mode_of(const Piece *text) {
    return text->flags & PIECE_NO_MARKUP ? MODE_ESCAPABLE
           : text->flags & PIECE_FOREIGN ? MODE_FOREIGN
                                         : MODE_CONTENT;
}

static bool can_be_written(const Job *job, uint32_t code) {
    if (job->spelling.mode == MODE_RAW &&
        (code == '\r' || !encoding_holds(&job->writer->document->encoding, code)))
        return false;
    if (job->is_html)
        return code != 0;
    return (code >= ' ' || is_space((char)code)) && code != 0xFFFE && code != 0xFFFF;
}

static const char *named_escape(const Job *job, uint32_t code) {
    if (code == '&' || code == '<' || code == '>')
        return code == '&' ? "&amp;" : code == '<' ? "&lt;" : "&gt;";
    if (job->spelling.mode != MODE_ATTRIBUTE || code != (unsigned char)job->spelling.quote)
        return NULL;
    return code == '"' ? "&quot;" : job->is_html ? "&#39;" : "&apos;";
}

static bool needs_number(const Job *job, uint32_t code, bool in_cdata) {
    if (code == '\r' || !encoding_holds(&job->writer->document->encoding, code))
        return true;
    if (job->spelling.mode == MODE_ATTRIBUTE)
        return code == '\n' || (code == '\t' && !job->is_html);
    return job->spelling.must_be_solid && !in_cdata;
}

/* The length of the reference that starts the text, if the old text had it as one. */
static size_t kept_reference(const Job *job, Text text) {
    if (!job->unknown_entities.length || text.data[0] != '&')
        return 0;
    size_t length = smaller(text_find(text, 0, TEXT(";")) + 1, text.length);
    Text reference = text_slice(text, 0, length);
    bool is_one = text_ends(reference, TEXT(";")) && text_find(reference, 1, TEXT("&")) == length;
    return is_one && text_has(buffer_text(&job->unknown_entities), reference) ? length : 0;
}

static void spell(const Job *job, Text text, bool in_cdata) {
    Buffer *out = &job->writer->out;
    bool escapes = !in_cdata && job->spelling.mode != MODE_RAW;
    for (size_t at = 0, length = 0; at < text.length; at += length) {
        if (escapes && (length = kept_reference(job, text_from(text, at)))) {
            buffer_add(out, text_slice(text, at, at + length));
            continue;
        }
        uint32_t code = 0;
        length = larger(1, utf8_decode(text, at, &code));
        if (escapes && named_escape(job, code))
            buffer_add_string(out, named_escape(job, code));
        else if (needs_number(job, code, in_cdata))
            buffer_format(out, in_cdata ? "]]>&#%u;<![CDATA[" : "&#%u;", code);
        else if (in_cdata && code == '>' && text_ends(buffer_text(out), TEXT("]]")))
            buffer_add(out, TEXT("]]><![CDATA[>"));
        else
            buffer_add(out,
                       code == '\n' ? job->writer->line_end : text_slice(text, at, at + length));
    }
}

/* Writes the value, keeping the old spelling of its first `front` and last `back` bytes. */
static void splice(const Job *job, Text value, size_t old_length, size_t front, size_t back) {
    Decoder decoder = markup_decoder(job->writer, job->spelling.mode);
    Buffer decoded = {0};
    size_t written = 0;
    for (Text raw = job->spelling.old; raw.length;) {
        size_t from = decoded.length;
        bool in_cdata = decoder.in_cdata;
        Unit unit = decode_unit(&decoder, raw, &decoded);
        bool is_markup = decoded.length == from;
        bool is_in_back = !is_markup && from >= old_length - back;
        /* New text goes into a CDATA section if one is near, and else as late as it can. */
        if (is_in_back || (unit.kind == UNIT_CDATA_CLOSE && from >= front)) {
            size_t upto = is_in_back ? value.length - (old_length - from) : value.length - back;
            spell(job, text_slice(value, written, larger(written, upto)), in_cdata);
            written = larger(written, upto);
        }
        bool is_kept = is_markup || is_in_back || decoded.length <= front;
        if (is_kept) {
            buffer_add(&job->writer->out, text_slice(raw, 0, unit.length));
            written += decoded.length - from;
        }
        raw = text_from(raw, unit.length);
    }
    spell(job, text_from(value, smaller(written, value.length)), false);
    buffer_free(&decoded);
}

static void decode_old(Job *job, Buffer *decoded) {
    Decoder decoder = markup_decoder(job->writer, job->spelling.mode);
    for (Text raw = job->spelling.old; raw.length;) {
        Unit unit = decode_unit(&decoder, raw, decoded);
        if (unit.kind == UNIT_UNKNOWN_ENTITY)
            buffer_add(&job->unknown_entities, text_slice(raw, 0, unit.length));
        raw = text_from(raw, unit.length);
    }
}

/* Old and new spellings can join into something else, as a bare & does with a following amp;, or
 * into the ]]> that XML's text must not hold. */
static bool reads_as(const Job *job, size_t start, Text value) {
    Decoder decoder = markup_decoder(job->writer, job->spelling.mode);
    Buffer decoded = {0};
    bool bars_marker = !job->is_html && decoder.mode == MODE_CONTENT;
    Text raw = text_from(buffer_text(&job->writer->out), start);
    while (raw.length && !(bars_marker && !decoder.in_cdata && text_starts(raw, TEXT("]]>"))))
        raw = text_from(raw, decode_unit(&decoder, raw, &decoded).length);
    bool same = !raw.length && text_equal(buffer_text(&decoded), value);
    buffer_free(&decoded);
    return same;
}

static void replace(Job *job, Text value) {
    Buffer *out = &job->writer->out;
    Buffer decoded = {0};
    decode_old(job, &decoded);
    Text old = buffer_text(&decoded);
    size_t start = out->length;
    SharedEnds ends = job->spelling.must_be_solid ? (SharedEnds){0} : shared_ends(old, value);
    for (size_t margin = 0;; margin = margin * 2 + 1) {
        SharedEnds kept = shared_ends_less(ends, value, margin);
        splice(job, value, old.length, kept.front, kept.back);
        if (!(kept.front || kept.back) || reads_as(job, start, value))
            break;
        out->length = start;
    }
    out->failed |= decoded.failed || job->unknown_entities.failed;
    buffer_free(&decoded);
    buffer_free(&job->unknown_entities);
}

bool write_text(Writer *writer, const Tree *node, Text value, Spelling spelling) {
    Job job = {writer, spelling, ((const Markup *)writer->state)->is_html, {0}};
    for (size_t at = 0; at < value.length;) {
        uint32_t code = 0;
        size_t length = utf8_decode(value, at, &code);
        if (!length || !can_be_written(&job, code))
            return writer_refuse(writer, node, "%s cannot hold the character %s here",
                                 job.is_html ? "HTML" : "XML",
                                 quoted(text_slice(value, at, at + larger(length, 1))).string);
        at += length;
    }
    replace(&job, value);
    return true;
}

void write_comments_in(Writer *writer, const Piece *text) {
    Decoder decoder = markup_decoder(writer, text_mode_of(text));
    Text raw = piece_text(writer->document, text);
    Buffer ignored = {0};
    while (raw.length) {
        Unit unit = decode_unit(&decoder, raw, &ignored);
        if (unit.kind == UNIT_COMMENT)
            buffer_add(&writer->out, text_slice(raw, 0, unit.length));
        raw = text_from(raw, unit.length);
    }
    buffer_free(&ignored);
}
