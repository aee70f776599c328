// Sends calls to the service, and writes them as curl commands.

/** @import { Call, Problem } from "./types.js" */

/** A problem document, or a failure to get any reply. */
export class Refusal extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/** @param {string} detail */
export function unanswered(detail) {
  return new Refusal({ title: "No answer from the service", code: "unanswered", detail, hint: "Check that it is running, and try again." });
}

/** @param {Call} call */
export function address({ route, options }) {
  const url = new URL(`v1/${route}`, document.baseURI);
  for (const [name, values] of Object.entries(options)) {
    for (const value of [values ?? []].flat()) {
      if (value) url.searchParams.append(name, value);
    }
  }
  return url.href;
}

/**
 * @param {Call} call
 * @param {string} key
 * @param {AbortSignal} [signal]
 */
export async function send(call, key, signal) {
  const request = { method: call.body === undefined ? "GET" : "POST", body: call.body, headers: key ? { "X-API-Key": key } : undefined, signal };
  const response = await fetch(address(call), request).catch((error) => {
    throw unanswered(error.message);
  });
  if (response.ok) return response;
  throw await response.json().then((problem) => new Refusal(problem), () => unanswered(`The status was ${response.status}.`));
}

/**
 * The key is left to a variable, so that the command can be shared. The body is a here-document, since an argument may
 * have only 128 KiB. Its quoted end marker keeps the shell from expanding anything in it.
 * @param {Call} call
 * @param {boolean} needsKey
 */
export function asCurl(call, needsKey) {
  const quoted = (/** @type {string} */ text) => `'${text.replaceAll("'", "'\\''")}'`;
  const start = `curl -s ${quoted(address(call))}${needsKey ? ' -H "X-API-Key: $ARIMAD_API_KEY"' : ""}`;
  const { body = "" } = call;
  if (body instanceof File) return `${start} --data-binary ${quoted(`@${body.name}`)}\n`;
  let marker = "END_OF_DATA";
  while (body.includes(marker)) marker += "_";
  return `${start} --data-binary @- <<'${marker}'\n${body}${body.endsWith("\n") ? "" : "\n"}${marker}\n`;
}
