/** An optional method, then a URL or a path in which `*` is any text. */
export interface Pattern {
  matches(method: string, url: URL): boolean;
  /** Whether it is for this host, and port if one is given, or for any. */
  covers(host: string, port?: number): "named" | "any" | undefined;
}

const escape = (text: string): string => text.replace(/[^\w/]/g, "\\$&");
const glob = (text: string): RegExp => new RegExp(`^${text.split("*").map(escape).join(".*")}$`, "s");
/** `%c3` and `%C3` are one byte. */
const upperEscapes = (text: string): string => text.replace(/%[\da-f]{2}/gi, (escaped) => escaped.toUpperCase());

/** Compares parameters as a server reads them: decoded, and in any order but among those of one name. */
function queryMatcher(query: string): (url: URL) => boolean {
  const wanted = [...new URLSearchParams(query)];
  const named = wanted.filter(([name, value]) => name + value !== "*").map((pair) => pair.map(glob));
  return ({ searchParams }) => {
    const left = [...searchParams];
    const hasAll = named.every(([name, value]) => {
      const at = left.findIndex((pair) => name!.test(pair[0]));
      return at >= 0 && value!.test(left.splice(at, 1)[0]![1]);
    });
    return hasAll && (left.length === 0 || named.length < wanted.length);
  };
}

function coverage(text: string): Pattern["covers"] {
  const [, scheme, authority = ""] = /^(?:([a-z*]+):\/\/)?([^/?]*)/.exec(text)!;
  if (authority === "" || authority === "*") return () => "any";
  const [, name = "", given] = /^\[?(.*?)\]?(?::([\d*]+))?$/.exec(authority)!;
  const usual = scheme === "http" ? "80" : scheme === "https" ? "443" : "*";
  const [hosts, ports] = [glob(name), glob(given ?? (name.endsWith("*") ? "*" : usual))];
  return (host, port) => (hosts.test(host) && (port === undefined || ports.test(`${port}`)) ? "named" : undefined);
}

export function parsePattern(pattern: string): Pattern {
  const [, wanted, address] = /^(?:([A-Z]+) +)?((?:[/*]|[a-z]+:\/\/).*)$/.exec(pattern) ?? [];
  if (address === undefined)
    throw new TypeError(`"${pattern}" is no route. Write one like "GET https://example.test/users/*" or "/users".`);
  const isPath = address.startsWith("/");
  // Requests have normalised URLs: a slash after the host, and spaces and accents encoded.
  const normal = isPath ? new URL(`http://host${address}`) : URL.canParse(address) && new URL(address);
  const keepsStars = normal && (isPath || !/^[^/]*\/\/[^/]*\*/.test(address));
  const text = upperEscapes(keepsStars ? (isPath ? "" : normal.origin) + normal.pathname + normal.search : address);
  const [place = "", query = ""] = text.split(/\?(.*)/s);
  const [whole, withoutQuery, hasQuery] = [glob(text), glob(place), queryMatcher(query)];
  return {
    covers: coverage(text),
    matches(method, url) {
      if (wanted !== undefined && wanted !== method) return false;
      const sent = upperEscapes((isPath ? "" : url.origin) + url.pathname);
      if (!address.includes("?")) return withoutQuery.test(sent);
      // As text too, since a star may stand for several parameters.
      return whole.test(sent + upperEscapes(url.search)) || (withoutQuery.test(sent) && hasQuery(url));
    },
  };
}
