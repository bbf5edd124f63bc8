import { oneLine } from "../util/text.ts";
import { asLines, type Git } from "./git.ts";

interface MailmapContact {
  name: string;
  address: string;
}

/**
 * Returns a function that maps any of `people` to their canonical name and address. `blob` is the
 * ID of a `.mailmap` file; without one, nothing is changed.
 */
export async function mapContacts(
  git: Git,
  blob: string | undefined,
  people: readonly MailmapContact[],
): Promise<(person: MailmapContact) => MailmapContact> {
  if (!blob || !people.length) return (person) => person;
  const bare = (text: string) => oneLine(text).replace(/[<>]/g, "");
  const contact = ({ name, address }: MailmapContact) => `${bare(name)} <${bare(address)}>`;
  const contacts = [...new Set(people.map(contact))];
  const options = { input: asLines(contacts), config: { "mailmap.blob": blob } };
  const lines = await git.lines(["check-mailmap", "--stdin"], options);
  const mapped = new Map(contacts.map((from, index) => [from, lines[index]]));
  return (person) => {
    const [name = "", address] = mapped.get(contact(person))?.split(/[<>]/) ?? [];
    return address ? { name: name.trim(), address } : person;
  };
}
