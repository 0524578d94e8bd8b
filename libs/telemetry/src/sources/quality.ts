const USUALLY_GOOD = /^(true|1|192|ok|good.*)$/;
/** Telegraf gives an OPC UA status in words, and then its code. */
const WITH_CODE = /^(.*?) ?\((0x[\da-f]{1,8}|\d{1,10})\)$/;

/** The top two bits of an OPC UA status code are its severity. */
export const isGoodStatus = (code: number): boolean => code >= 0 && code < 2 ** 30;

/** `good` lists the values to trust, in lower case, where the usual ones will not do. */
export function isGood(quality: string, good?: readonly string[]): boolean {
  const text = quality.slice(0, 300).trim().toLowerCase();
  const [, words = text, code] = WITH_CODE.exec(text) ?? [];
  if (good) return good.includes(text) || good.includes(words);
  return code?.startsWith('0x') && !/^(bad|uncertain)/.test(words)
    ? isGoodStatus(Number(code))
    : USUALLY_GOOD.test(words);
}
