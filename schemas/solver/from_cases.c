/* Schemas made from cases. */
#include "schemas/solver/cases.h"

const Schema *case_schema(Solver *solver, Case self) {
    Field *fields = NEW_ARRAY(solver->cx, Field, self.field_count);
    Record record = {fields, 0, self.others, self.other_count};
    const Tree *labels = self.other_count ? cases_labels(solver, (Cases){&self, 1}) : EMPTY;
    for (size_t i = 0; fields && i < self.field_count; i++)
        if (self.fields[i].schema != &schema_nothing || !self.fields[i].is_optional)
            fields[record.field_count++] = self.fields[i];
    for (size_t i = 0; i < self.other_count; i++)
        self.others[i].labels = (Names){labels, true};
    return fields ? schema_record(solver->cx, record) : NULL;
}

const Schema *schema_under(Solver *solver, const Schema *schema, const Tree *label) {
    Cases cases = cases_naming(solver, schema, label);
    const Schema *under = &schema_nothing;
    for (size_t i = 0; i < cases.count; i++)
        under = solver_either(solver, under, case_field(&cases.at[i], label)->schema);
    return under;
}

const Schema *schema_restricted(Solver *solver, const Schema *schema, Names names) {
    Cases cases = cases_naming(solver, schema, names.listed);
    const Schema *result = &schema_nothing;
    for (size_t i = 0; i < cases.count; i++) {
        Case each = cases.at[i];
        for (size_t k = 0; k < each.field_count; k++)
            if (!names_contain(names, each.fields[k].label))
                each = case_with(solver, each, absent_field(each.fields[k].label));
        each.other_count = names.inverted ? each.other_count : 0;
        result = solver_either(solver, result, case_schema(solver, each));
    }
    return result;
}

const Schema *schema_product(Solver *solver, const Schema *inside, Names names,
                             const Schema *outside) {
    Cases finite = cases_naming(solver, names.inverted ? outside : inside, names.listed);
    Cases rest = cases_naming(solver, names.inverted ? inside : outside, names.listed);
    const Schema *result = &schema_nothing;
    for (size_t i = 0; i < finite.count; i++)
        for (size_t k = 0; k < rest.count && !solver->has_given_up; k++) {
            Case both = rest.at[k];
            for (size_t at = 0; at < tree_width(names.listed); at++)
                both = case_with(solver, both,
                                 *case_field(&finite.at[i], tree_label_at(names.listed, at)));
            result = solver_either(solver, result, case_schema(solver, both));
        }
    return result;
}

const Schema *schema_labelled(Context *cx, Names names) {
    Wildcard any = {0, UNBOUNDED, names, &schema_any};
    return schema_record(cx, (Record){.wildcards = &any, .wildcard_count = 1});
}

const Schema *schema_having(Context *cx, Field field) {
    Wildcard any = {0, UNBOUNDED, {field.label, true}, &schema_any};
    return schema_record(cx, (Record){&field, 1, &any, 1});
}
