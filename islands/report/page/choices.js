// What the reader can choose to see, and keeping that in the address, so that a reload does not lose it.

const ofMachines = (name, owners) => ({ name, owners, key: `m:${name}`, isOfMachines: true });
const ofPeople = (name, owners, more) => ({ name, owners, key: `p:${name}`, ...more });

function centreChoices() {
  const centres = new Map();
  for (const machine of machines) {
    centres.set(machine.centre, [...(centres.get(machine.centre) ?? []), machine]);
  }
  return [...centres].filter(([, members]) => members.length > 1).map(([name, members]) => ofMachines(`${name} (centre)`, members));
}

const allMachines = { ...ofMachines("All machines", machines), key: "", isEveryone: true };
const allPeople = ofPeople("All people", people, { key: "people", isEveryone: true });
const choices = [
  allMachines,
  ...centreChoices(),
  ...machines.map((machine) => ofMachines(machine.id, [machine])),
  ...(people.length ? [allPeople] : []),
  ...teams.filter((team) => team.people.length > 1).map((team) => ofPeople(`${team.id} (team)`, team.people, { isTeam: true })),
  ...people.map((person) => ofPeople(person.id, [person], { isOnePerson: true })),
];

// A chart has rows of one kind, so it offers only those.
function offerChoices() {
  const suits = (choice) => !showsChart() || Boolean(choice.isOfMachines) !== byPerson();
  if (!suits(view.choice)) view.choice = byPerson() ? allPeople : allMachines;
  const select = byId("machine");
  if (select.offeredFor !== view.tab) {
    select.replaceChildren();
    select.offeredFor = view.tab;
    choices.forEach((choice, value) => suits(choice) && addHtml(select, "option", { value }, choice.name));
  }
  select.value = choices.indexOf(view.choice);
}

function offerTexts(select, everything, texts) {
  addHtml(select, "option", { value: "" }, everything);
  for (const text of new Set(texts)) if (text) addHtml(select, "option", { value: text }, text);
}

const REMEMBERED = ["search", "day", "cause", "kind"];

function remember() {
  const typed = REMEMBERED.filter((id) => byId(id)?.value).map((id) => [id, byId(id).value]);
  const state = new URLSearchParams([["tab", view.tab], ["list", view.choice.key], ...typed]);
  try {
    history.replaceState(null, "", `#${state}`);
  } catch {
    // Some viewers of attachments forbid it, and browsers limit how often it is done.
  }
}

// Whether there was anything to recall.
function recall() {
  const state = new URLSearchParams(location.hash.slice(1));
  const tabs = [...document.querySelectorAll("[data-tab]")].map((tab) => tab.dataset.tab);
  view.choice = choices.find((choice) => choice.key === state.get("list")) ?? allMachines;
  for (const field of REMEMBERED.map(byId).filter(Boolean)) field.value = state.get(field.id) ?? "";
  view.tab = tabs.includes(state.get("tab")) ? state.get("tab") : "machines";
  return state.has("day");
}
