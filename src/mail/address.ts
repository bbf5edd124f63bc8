export interface Mailbox {
  /** Empty if there is none. */
  name: string;
  address: string;
}

/** One bare address, with nothing that could end a header or start another address. */
export const isAddress = (text: string): boolean =>
  text.length <= 254 &&
  /^[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[a-z\d-]+(\.[a-z\d-]+)+$/i.test(text);

/** An address that a forge hands out in place of a real one. It takes no mail. */
export const isNoreply = (address: string): boolean =>
  /@(users\.)?noreply\.|^no-?reply@/i.test(address);
