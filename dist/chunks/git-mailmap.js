import {
  asLines
} from "./git-git.js";
import {
  oneLine
} from "./util-text.js";

// src/git/mailmap.ts
async function mapContacts(git, blob, people) {
  if (!blob || !people.length) return (person) => person;
  const bare = (text) => oneLine(text).replace(/[<>]/g, "");
  const contact = ({ name, address }) => `${bare(name)} <${bare(address)}>`;
  const contacts = [...new Set(people.map(contact))];
  const options = { input: asLines(contacts), config: { "mailmap.blob": blob } };
  const lines = await git.lines(["check-mailmap", "--stdin"], options);
  const mapped = new Map(contacts.map((from, index) => [from, lines[index]]));
  return (person) => {
    const [name = "", address] = mapped.get(contact(person))?.split(/[<>]/) ?? [];
    return address ? { name: name.trim(), address } : person;
  };
}

export {
  mapContacts
};
