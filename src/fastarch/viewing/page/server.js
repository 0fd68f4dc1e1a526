// Calls to the server, and the sign that it is busy.

import { byId } from "./dom.js";

const QUIET_MS = 250;
const HALTED = 409;
const token = new URLSearchParams(location.search).get("token");
const waiting = new Set(); // when each long call began
export const page = Math.random().toString(36).slice(2);

// Gives { found }, { message } for a refusal, or { isHalted }.
export async function call(name, body = {}) {
  try {
    const reply = await fetch(`/${token}/${name}`, { method: "POST", body: JSON.stringify(body) });
    if (reply.ok) return { found: await reply.json() };
    if (reply.status === HALTED) return { isHalted: true };
    if (reply.status === 422) return await reply.json();
    return { message: `The viewer could not answer (${await reply.text()}). Its terminal may say why.` };
  } catch {
    return { message: "The viewer does not answer. Start it again, or check your tunnel." };
  }
}

export async function work(name, body) {
  const mark = { began: performance.now() };
  waiting.add(mark);
  const reply = await call(name, { page, ...body });
  waiting.delete(mark);
  if (!waiting.size) showBusy("");
  return reply;
}

function showBusy(text) {
  byId("busy").textContent = text;
  byId("stop").hidden = !text;
}

async function watchWork() {
  const waited = () => Math.max(0, ...[...waiting].map((mark) => performance.now() - mark.began));
  if (waited() > QUIET_MS) {
    if (byId("stop").hidden) showBusy("Solving…");
    const { found } = await call("state");
    const doing = found?.is_compiling ? "Compiling kernels, once for this machine…" : "Solving…";
    if (waited() > QUIET_MS) showBusy(`${doing} ${Math.floor(waited() / 1000)} s`);
  }
  setTimeout(watchWork, QUIET_MS);
}

export function showFault(text) {
  byId("fault").textContent = text;
  byId("fault").hidden = !text;
}

byId("stop").onclick = () => call("stop", { page });
watchWork();
