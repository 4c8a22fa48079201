// Asks for each type of vector through a client that was generated from the OpenAPI file. It
// compiles only if that file gives the vectors their fields.
import createClient from "openapi-fetch";
import type { components, paths } from "./quintet.js";

declare const process: { argv: string[] };
type Schemas = components["schemas"];

const [baseUrl, token, imsi] = process.argv.slice(2);
const client = createClient<paths>({ baseUrl, headers: { "X-API-Key": token } });

async function vector(body: Schemas["VectorRequest"]) {
  const options = { params: { path: { imsi } }, body };
  const { data, error } = await client.POST("/v1/subscribers/{imsi}/vectors", options);
  if (!data) throw new Error(error.detail);
  return data.vectors[0];
}

const plmn = { mcc: "001", mnc: "01" };
const vectors = [
  await vector({ type: "umts" }),
  await vector({ type: "gsm" }),
  await vector({ type: "eps", plmn }),
  await vector({ type: "eap-aka-prime", network_name: "WLAN" }),
  await vector({ type: "5g", plmn }),
];
const keys = vectors.map((each): [string, string] => {
  if ("ck" in each) return [each.rand, each.ck + each.ik];
  if ("kc" in each) return [each.rand, each.kc];
  if ("kasme" in each) return [each.rand, each.kasme];
  if ("ck_prime" in each) return [each.rand, each.ck_prime + each.ik_prime];
  return [each.rand, each.kausf];
});
console.log(JSON.stringify(keys));
