// Changes to a column's values, as `form.update` takes them: null removes a key.

const hasRows = (storey) => storey?.rows != null;
export const storeysOf = (values) => (Array.isArray(values.storeys) ? values.storeys : []);

export function givesRows(values) {
  return hasRows(values) || storeysOf(values).some(hasRows);
}

function changed(mapping, changes) {
  return Object.fromEntries(Object.entries({ ...mapping, ...changes }).filter(([, value]) => value !== null));
}

const removalOf = (inputs) => Object.fromEntries(Object.keys(inputs).map((name) => [name, null]));

// `index` is that of a storey, or null for the column itself.
export function withInputs(values, index, inputs) {
  if (index === null) return inputs;
  return { storeys: storeysOf(values).map((storey, i) => (i === index ? changed(storey, inputs) : storey)) };
}

// The optimiser's rows, with the choices that it made for them.
export function withLayout(values, { inputs, storeys }) {
  if (!storeysOf(values).length) return { ...inputs, rows: storeys[0].rows };
  const rowsAt = (index) => (storeys[index].rows.length ? storeys[index].rows : null);
  return { ...inputs, storeys: values.storeys.map((storey, index) => changed(storey, { rows: rowsAt(index) })) };
}

export function withoutStuds(values) {
  const removal = { rows: null, studs: null };
  if (!storeysOf(values).length) return removal;
  return { ...removal, storeys: values.storeys.map((storey) => changed(storey, removal)) };
}

// A choice, or a storey's own value, would override a remedy for the whole column. So it goes.
export function withRemedy(values, { storey, inputs }) {
  const changes = { ...withInputs(values, storey, inputs) };
  if (storey !== null) return changes;
  if (storeysOf(values).length) changes.storeys = values.storeys.map((x) => changed(x, removalOf(inputs)));
  if (values.choices) {
    const choices = changed(values.choices, removalOf(inputs));
    changes.choices = Object.keys(choices).length ? choices : null;
  }
  return changes;
}

// What takes `changes` back.
export function reversal(values, changes) {
  return Object.fromEntries(Object.keys(changes).map((name) => [name, values[name] ?? null]));
}
