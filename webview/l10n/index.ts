import { ZH_CN } from './zh-cn';

/** The English text of the panel. Text with no translation does not compile. */
export type Text = keyof typeof ZH_CN;

const isChinese = /^zh(-cn|-hans)?$/i.test(document.documentElement.lang);

/** Text in the editor's language, with `{0}`, `{1}`, ... filled in. */
export function t(text: Text, ...values: (string | number)[]): string {
  const template = isChinese ? ZH_CN[text] : text;
  return template.replace(/\{(\d)\}/g, (_, index: string) => String(values[Number(index)]));
}
