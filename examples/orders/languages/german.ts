import type { Words } from './english.js';

const message: Words['message'] = (_, { reason, expected, params }) => {
  if (reason === 'missing') return 'Bitte ausfüllen.';
  if (reason === 'unresolvedRef' || reason === 'notInEnum') return 'Bitte aus der Liste wählen.';
  if (reason === 'unknownItem') return 'Diese Position gehört nicht mehr zur Bestellung.';
  const [first, second] = params.args ?? [];
  const texts: Record<string, string> = {
    integer: 'Bitte eine ganze Zahl eingeben.',
    date: 'Bitte Datum und Uhrzeit eingeben.',
    min: `Bitte mindestens ${first} eingeben.`,
    max: `Bitte höchstens ${first} eingeben.`,
    isLength: `Bitte ${first} bis ${second} Zeichen eingeben.`,
    maxLength: `Bitte höchstens ${first} Zeichen eingeben.`,
    arrayNotEmpty: 'Bitte mindestens eine Position angeben.',
    arrayUnique: 'Jede Artikelnummer darf nur einmal vorkommen.',
  };
  return texts[expected] ?? 'Diese Eingabe ist ungültig.';
};

export const GERMAN: Words = {
  language: 'de',
  message,
  orders: 'Bestellungen',
  order: 'Bestellung',
  all: 'alle',
  refused:
    'Nichts wurde gespeichert. Bitte die markierten Felder korrigieren und Datei oder Türcode erneut angeben.',
  orderedBy: 'Bestellt von',
  customer: 'Kunde',
  items: 'Positionen',
  sku: 'Artikelnummer',
  quantity: 'Menge',
  itemsHint: 'Die letzte Zeile fügt eine Position hinzu. Eine geleerte Zeile wird entfernt.',
  delivery: 'Lieferung',
  status: 'Status',
  deliverOn: 'Liefertermin',
  labels: 'Kennzeichen',
  note: 'Hinweis',
  doorCode: 'Neuer Türcode',
  attachment: 'Anhang',
  attached: 'Angehängt',
  giftWrap: 'Als Geschenk verpacken',
  express: 'Express',
  save: 'Speichern',
  cancel: 'Abbrechen',
  choices: {
    open: 'offen',
    packed: 'verpackt',
    shipped: 'versandt',
    fragile: 'zerbrechlich',
    perishable: 'verderblich',
    wholesale: 'Großhandel',
  },
};
