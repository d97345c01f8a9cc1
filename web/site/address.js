// A query is a list of [key, value]. It lives in the fragment of the address, which no server sees.

function decoded(text) {
  // A typed + is a sum. It is a space only where the other escapes show that a form encoder wrote the text.
  const isFormEncoded = /%2[8ABC]/i.test(text) && !text.includes("%20");
  const plain = isFormEncoded ? text.replaceAll("+", " ") : text;
  try {
    return decodeURIComponent(plain);
  } catch {
    throw new Error(`The address is damaged: ${text.slice(0, 80)} is not percent-encoded text.`);
  }
}

export function fromAddress(hash) {
  const items = hash.replace(/^#/, "").split("&").filter(Boolean);
  return items.map((item) => {
    const [key, ...rest] = item.split("=");
    return [decoded(key), rest.length ? decoded(rest.join("=")) : "1"];
  });
}

// Brackets are escaped too, since mail and Markdown would end a link at them.
const escaped = (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`;
const encoded = (text) => encodeURIComponent(String(text).toWellFormed()).replace(/[!'()*]/g, escaped);

export function toAddress(pairs) {
  return "#" + pairs.map(([key, value]) => `${key}=${encoded(value)}`).join("&");
}
