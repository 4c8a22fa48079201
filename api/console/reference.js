// Renders the API reference from the OpenAPI file.
import { get } from "./api.js";
import { badge, card, fill, h, heading, link, mono, muted, table } from "./dom.js";

const TONES = { get: "info", post: "good", put: "warn", patch: "warn", delete: "bad" };

// The only markup that the file uses is `code`.
const prose = (text = "") => text.split("`").map((part, i) => (i % 2 ? h("code", part) : part));

function resolver(spec) {
  return function resolve({ $ref, ...own }) {
    const target = $ref
      ?.split("/")
      .slice(1)
      .reduce((node, name) => node[name], spec);
    const base = target ? resolve(target) : {};
    return { ...base, ...own, properties: { ...base.properties, ...own.properties } };
  };
}

function typeOf(schema, resolve) {
  const { enum: choices, type, items } = resolve(schema);
  if (choices) return choices.filter((each) => each !== null).join(" | ");
  if (items) return `list of ${typeOf(items, resolve)}`;
  return [type ?? "object"]
    .flat()
    .filter((each) => each !== "null")
    .join(" or ");
}

// Lists a schema's fields, including those of nested objects and lists, such as apns[].name.
function fieldsOf(schema, resolve, prefix = "") {
  const { properties, required = [], items, oneOf = [] } = resolve(schema);
  if (items) return fieldsOf(items, resolve, prefix.replace(/\.$/, "[]."));
  const own = Object.entries(properties).flatMap(([name, value]) => [
    { name: prefix + name, schema: value, required: required.includes(name) },
    ...fieldsOf(value, resolve, `${prefix}${name}.`),
  ]);
  // A field of several alternatives is listed once, and is required only if all of them have it.
  const choices = oneOf.map((each) => fieldsOf(each, resolve, prefix));
  const isInAll = ({ name }) => choices.every((each) => each.some((field) => field.name === name));
  const chosen = choices
    .flat()
    .map((field) => [field.name, { ...field, required: field.required && isInAll(field) }]);
  return [...own, ...new Map(chosen).values()];
}

function fieldTable(title, fields, resolve) {
  const about = (field) => {
    const { description, default: usual } = resolve(field.schema);
    return [
      prose(field.description ?? description),
      usual !== undefined && muted(` Default: ${usual}`),
    ];
  };
  const columns = {
    Name: (field) => [mono(field.name), field.required && muted(" required")],
    Type: (field) => typeOf(field.schema, resolve),
    About: about,
  };
  return fields.length > 0 && [h("h3", title), table(columns, fields)];
}

function bodyOf({ item, operation }, resolve) {
  const contentOf = (node) => Object.values(node?.content ?? {})[0];
  const request = contentOf(operation.requestBody);
  const example =
    typeof request?.example === "object"
      ? JSON.stringify(request.example, null, 2)
      : request?.example;
  const responses = Object.entries(operation.responses).map(([code, each]) => ({
    code,
    ...resolve(each),
  }));
  const answer = contentOf(responses[0]);
  const role =
    operation.security?.length === 0
      ? "needs no token"
      : `needs the role ${operation["x-role"] ?? "admin"}`;
  return h(
    "div",
    h("p", prose(operation.description), " ", muted(`It ${role}.`)),
    fieldTable(
      "Parameters",
      [item.parameters ?? [], operation.parameters ?? []].flat().map(resolve),
      resolve,
    ),
    request && fieldTable("Body", fieldsOf(request.schema, resolve), resolve),
    example && [h("h3", "Example"), h("pre", example)],
    h("h3", "Statuses"),
    responses.map(({ code, description }) => h("div", mono(code), " ", prose(description))),
    answer && fieldTable("Answer", fieldsOf(answer.schema, resolve), resolve),
  );
}

export async function referencePage(main, signal) {
  const spec = await get("console/openapi.json", signal);
  const resolve = resolver(spec);
  const operations = Object.entries(spec.paths).flatMap(([path, item]) =>
    Object.keys(TONES)
      .filter((method) => item[method])
      .map((method) => ({ path, item, method, operation: item[method] })),
  );
  const entry = (each) =>
    h(
      "details.operation",
      h(
        "summary",
        badge(each.method.toUpperCase(), TONES[each.method]),
        mono(each.path),
        muted(each.operation.summary),
      ),
      bodyOf(each, resolve),
    );
  const tags = [...new Set(operations.map(({ operation }) => operation.tags[0]))];
  fill(
    main,
    heading("API", link("openapi.yaml", "openapi.yaml")),
    h("p.muted", prose(spec.info.description)),
    tags.map((tag) =>
      card(tag, operations.filter(({ operation }) => operation.tags[0] === tag).map(entry)),
    ),
  );
}
