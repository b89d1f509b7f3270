
// Syntax colours. They only help the eye, so one rough pattern serves each family of languages.
const KEYWORDS = new Set(
  `abstract and as assert async await begin bool boolean break by case catch char class const
  continue create def default defer del delete do done double elif else elsif end enum esac except
  extends false False fi final finally float fn for foreach from fun func function go group guard
  having if impl implements import in include insert int interface is join lambda let long loop
  match module mut namespace new nil None not null object or order override package pass private
  protected pub public raise return select self static struct super switch then this throw throws
  trait true True try type typedef unless unsigned until update use using val var void when where
  while with yield`.split(/\s+/),
);

const UNTIL = (closing) => String.raw`[^]*?(?:${closing}|$)`;
const SLASH_COMMENT = String.raw`//.*|/\*${UNTIL(String.raw`\*/`)}`;
const COMMENTS = {
  // A docstring is a comment here too: it is not compared, and it often names its author.
  python: String.raw`#.*|(?<=(?:^|\n) {0,40})(?:"{3}${UNTIL('"{3}')}|'{3}${UNTIL("'{3}")})`,
  ruby: "#.*",
  r: "#.*",
  bash: String.raw`(?<!\S)#.*`,
  php: `#.*|${SLASH_COMMENT}`,
  sql: String.raw`--.*|/\*${UNTIL(String.raw`\*/`)}`,
  text: String.raw`(?<!\S)(?:#|--|;|%|//) .*`,
};

function tokenPattern(language) {
  const quoted = (quote) => String.raw`${quote}(?:\\.|[^${quote}\\\n]){0,2000}${quote}`;
  const long = [`"{3}${UNTIL('"{3}')}`, `'{3}${UNTIL("'{3}")}`, "`[^`]{0,5000}`"];
  // In Rust, a lone quote starts a lifetime.
  const single = language === "rust" ? String.raw`'(?:\\.|[^'\\\n])'` : quoted("'");
  const kinds = [
    `(?<comment>${COMMENTS[language] ?? SLASH_COMMENT})`,
    `(?<string>${[...long, quoted('"'), single].join("|")})`,
    String.raw`(?<constant>\d[\w.]*)`,
    String.raw`(?<word>[\p{L}_][\p{L}\d_]*)`,
  ];
  return new RegExp(kinds.join("|"), "gu");
}

// The lines of `text`, each as a list of [kind, text]. Plain text has the kind "".
function colouredLines(text, language) {
  const lines = [[]];
  function add(kind, content) {
    content.split("\n").forEach((part, index) => {
      if (index > 0) lines.push([]);
      if (part) lines.at(-1).push([kind, part]);
    });
  }
  let plainFrom = 0;
  for (const found of text.matchAll(tokenPattern(language))) {
    let [kind] = Object.entries(found.groups).find(([, content]) => content !== undefined);
    if (kind === "word") {
      if (!KEYWORDS.has(language === "sql" ? found[0].toLowerCase() : found[0])) continue;
      kind = "keyword";
    }
    add("", text.slice(plainFrom, found.index));
    add(kind, found[0]);
    plainFrom = found.index + found[0].length;
  }
  add("", text.slice(plainFrom));
  return lines.slice(0, -1);
}

// A function that blanks comments, and the words of these authors' names wherever they stand.
function nameHider(shownAuthors) {
  const wordsOf = (text) => text.match(/[\p{L}\d]{3,}/gu) ?? [];
  const withoutEnding = (name) => name.replace(/\.\w+$/, "");
  const names = shownAuthors.flatMap(({ name, aliases }) => [withoutEnding(name), ...aliases]);
  const words = new Set(names.flatMap(wordsOf).map((word) => word.toLowerCase()));
  const blanked = (text) => text.replace(/[\p{L}\d]/gu, "·");
  // A name may be part of an identifier, as in `annLee_total`.
  const parts = /\p{Lu}+(?!\p{Ll})\d*|\p{Lu}?[\p{Ll}\p{Lo}]+\d*|\d+/gu;
  const hidden = (word) => (words.has(word.toLowerCase()) ? blanked(word) : word);
  return (kind, text) => {
    if (kind === "comment") return blanked(text);
    if (kind === "keyword") return text;
    return text.replace(/[\p{L}\d]+/gu, (word) => hidden(word).replace(parts, hidden));
  };
}
