// Tells a row of units below the header from a first row of data.
import { isMissingWord } from "../typing/spellings.ts";

const PREFIXED = "[nµμumcdhkgt]?(?:m|g|l|s|w|wh|j|n|pa|bar|v|a|ah|hz|mol|b|ohm|Ω|t|cal|gy|sv|bq|eq|iu|u)";
const NAMED = `sec second min minute h hr hour d day wk week mo month y yr year deg degree rad c f k celsius fahrenheit kelvin
  in inch inches ft foot feet yd mi mile mph kph kmh knot kn lb oz gal ton tonne ha acre psi atm mmhg hp rpm bpm mpg db lux px
  meter metre kilometer kilometre gram kilogram liter litre ppm ppb pct percent pc piece unit count number no nr qty item point
  person people thousand million billion dollar euro cent usd eur gbp chf jpy cny inr cad aud sek nok dkk pln brl mxn
  int integer float double numeric real decimal continuous index score ratio stk stück anzahl jahre tage`;
const UNIT_WORD = new RegExp(`^(?:${PREFIXED}|(?:${NAMED.split(/\s+/).join("|")})s?)$`, "i");
const UNIT_SIGN = /[%‰°℃℉#$€£¥₹]|^\[.*\]$|^\(.*\)$/;
/** A number with a sign, a bound or a unit of its own: $5, <0.5, 12%, 3 kg. But not 1/s, 10^3/uL, $000 or 1000 EUR. */
const AMOUNT = /^(?!1\/\D|10[\^*]|\W?'?000|1[,. ]?000 ?\D)[^\p{L}\d]*\d/u;
/** The same after a currency's letters or a bound in words: USD 5, R$3, under 2 kg. But not USD 1000. */
const WORDED_AMOUNT =
  /^(?:[A-Z]{3} |[A-Z]{1,2}\$ ?|(?:[Uu]nder|[Oo]ver|[Bb]elow|[Aa]bove|[Aa]bout|[Uu]p to|\w+ than) )(?!1?[,. ']?000)\d/;
const NOT_MEASURED = /^(?:n\.?d\.?|b[dq]l|<?\s?lo[dq]|unknown|blank|empty|#.+[!?]|not? (?!of\b)\p{L}.*)$/iu;
/** Letters that may look like units, but that tables also use for "missing", "trace", "no" or "withheld". */
const FLAG = /^(?:[DMNSTUY]|\([DSXZ]\)|[Nn]o)$/;

const isDash = (cell: string) => /^[-–—]+$/.test(cell);
const isUnit = (cell: string) =>
  !FLAG.test(cell) && (UNIT_SIGN.test(cell) || cell.split(/[^\p{L}]+/u).some((word) => UNIT_WORD.test(word)));

function isValue(cell: string): boolean {
  const bare = cell.replace(/^[([](\p{L}.*)[)\]]$/u, "$1");
  return AMOUNT.test(cell) || WORDED_AMOUNT.test(cell) || isMissingWord(bare) || NOT_MEASURED.test(bare);
}

/** Judges cells that are no numbers but stand above columns of numbers. A dash marks a column without a unit. */
export function judgeUnits(cells: readonly string[]): "units" | "data" | "unclear" {
  const words = cells.filter((cell) => !isDash(cell));
  if (words.length === 0 || words.some(isValue)) return "data";
  return words.filter(isUnit).length * 2 >= words.length ? "units" : "unclear";
}
