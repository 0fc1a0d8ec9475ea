import assert from "node:assert/strict";
import { calls, errno, inOrder, mock, verify, when, withFaults, wrap } from "policybind/testing";
import { test } from "uvu";
import * as Normal from "../bindings/dns/normal.js";
import type { Dns } from "../bindings/dns/policy.js";
import { resolveHost } from "../src/resolve-host.js";

const host = "db.invalid";
const failure = (code: string) => errno(code, { syscall: "getaddrinfo", hostname: host });

for (const code of ["ENOTFOUND", "ENODATA"]) {
  test(`${code} means that there is no address`, async () => {
    const dns = mock<Dns>();
    when(() => dns.lookup(host, 4))
      .rejects(failure(code))
      .once();
    assert.equal(await resolveHost<typeof dns>(host), null);
    verify(dns);
  });
}

for (const code of ["EAI_FAIL", "EAI_MEMORY", "EAI_FAMILY"]) {
  test(`${code} is passed on at once`, async () => {
    const dns = mock<Dns>();
    when(() => dns.lookup(host, 4))
      .rejects(failure(code))
      .once();
    await assert.rejects(resolveHost<typeof dns>(host), { message: `getaddrinfo ${code} ${host}` });
    verify(dns);
  });
}

test("EAI_AGAIN is retried after a pause", async () => {
  const dns = mock<Dns>();
  inOrder(
    when(() => dns.lookup(host, 4)).rejects(failure("EAI_AGAIN")),
    when(() => dns.sleep(1000)).resolves(),
    when(() => dns.lookup(host, 4)).resolves({ address: "192.0.2.1" }),
  );
  assert.equal(await resolveHost<typeof dns>(host), "192.0.2.1");
  verify(dns);
});

test("the third EAI_AGAIN is the last", async () => {
  const dns = mock<Dns>({ sleep: async () => {} });
  when(() => dns.lookup(host, 4))
    .rejects(failure("EAI_AGAIN"))
    .times(3);
  await assert.rejects(resolveHost<typeof dns>(host), { code: "EAI_AGAIN" });
  assert.deepEqual(
    calls(dns, "sleep").map(({ args }) => args),
    [[1000], [2000]],
  );
  verify(dns);
});

test("sleep is replaced while lookup stays real, and fails once", async () => {
  const real = wrap<Dns>(Normal, { sleep: async () => {} });
  const dns = withFaults(real, { on: "lookup", nth: 1, error: errno("EAI_AGAIN") });
  assert.match(String(await resolveHost<typeof dns>("localhost")), /^127\./);
  assert.deepEqual(
    calls(dns).map(({ member, outcome }) => `${member} ${outcome}`),
    ["lookup rejected", "sleep resolved", "lookup resolved"],
  );
});

test.run();
