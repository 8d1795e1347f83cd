// All that bfm knows of the survey platforms. Columns are named as `symbolKey` spells them, so
// "Start Date" is start_date. Saved results rest on this file: add platforms and markers, but never
// change or remove a marker. docs/architecture.md says what any other change needs.

import type { Release } from '../version.js';
import { symbolKey } from './names.js';

/** A cell by which a platform says that a row should take no part, such as "Spam" under Status. */
export interface KnownMarker {
  readonly column: string;
  /** As the platform spells them. They match whatever their letter case, spaces or underscores. */
  readonly cells: readonly string[];
  /** Why the row is skipped. With no reason, the row is kept and bfm only warns of it. */
  readonly reason?: string;
  /** Any table might have a status of 1. Such a marker counts only if the table is surely this platform's. */
  readonly isAmbiguous?: boolean;
}

export const PROLIFIC_ID = /^[\da-f]{24}$/i;

export const PROLIFIC_MAILBOX = /@email\.prolific\.(com?|ac)$/;

export interface SurveyPlatform {
  readonly name: string;
  /** The first release that knew it, unless all that record a reading did. Older results are excused. */
  readonly since?: Release;
  /** A column by which its exports are known. */
  readonly signature: RegExp;
  /** Columns that must be there too, if the signature alone could be chance. */
  readonly alsoNeeds?: readonly RegExp[];
  /** Columns that tell one survey's responses apart. A person has another in each survey. */
  readonly responseIds?: RegExp;
  /** The column for the person's own id, which stays the same from survey to survey. */
  readonly ownId?: RegExp;
  /** What the column of its signature holds in a second header row. */
  readonly secondHeader?: RegExp;
  /** Whether the second header row names the options of the question above it. */
  readonly namesOptions?: boolean;
  /** From this column on, a row may have no cells at all. MTurk's rows stop short of "Approve". */
  readonly firstOptional?: string;
  /** What the ids in the column of its signature look like. */
  readonly idShape?: RegExp;
  readonly markers?: readonly KnownMarker[];
  /** Columns that describe the response, and not the person. */
  readonly bookkeeping?: RegExp;
}

const isAmbiguous = true;

/** Qualtrics's own fields start with Q_, but so may a researcher's questions, such as Q_age. */
const QUALTRICS_FIELDS =
  'recaptcha.*|relevantid.*|duplicate.*|ballotbox.*|datapolicy.*|straightlining.*|unanswered.*|ambiguoustext.*|' +
  'total_?duration|terminate_?flag|qualityscore|surveyversionid|populateresponse|language|lang|url|chl|dl|eed|r|r_del';

const QUALTRICS_BOOKKEEPING = new RegExp(
  '^((start|end|recorded)_?date|status|progress|duration_in_seconds|finished|recipient.*|external.*reference|' +
    `location(latitude|longitude)|distributionchannel|userlanguage|q_(${QUALTRICS_FIELDS}))$`,
);

const PLATFORMS: readonly SurveyPlatform[] = [
  {
    name: 'Qualtrics',
    signature: /^response_?id$/,
    secondHeader: /^response ?id$/i,
    responseIds: /^response_?id$/,
    ownId: /^external.*reference$/,
    idShape: /^R_\w+$/,
    markers: [
      {
        column: 'status',
        cells: [
          'Survey Preview',
          'Survey Preview Spam',
          'Offline Survey Preview',
          'Offline Survey Preview Spam',
        ],
        reason: 'survey preview',
      },
      { column: 'status', cells: ['Survey Test'], reason: 'test response' },
      { column: 'status', cells: ['Spam', 'Imported Spam'], reason: 'spam' },
      { column: 'status', cells: ['1', '9', '17'], reason: 'survey preview', isAmbiguous },
      { column: 'status', cells: ['2'], reason: 'test response', isAmbiguous },
      { column: 'status', cells: ['8', '12'], reason: 'spam', isAmbiguous },
      { column: 'status', cells: ['EX Spam'], reason: 'spam' },
      { column: 'status', cells: ['40'], reason: 'spam', isAmbiguous },
      { column: 'status', cells: ['Synthetic'], reason: 'synthetic response' },
      { column: 'status', cells: ['256'], reason: 'synthetic response', isAmbiguous },
      { column: 'distributionchannel', cells: ['preview'], reason: 'survey preview' },
      { column: 'distributionchannel', cells: ['test'], reason: 'test response' },
    ],
    bookkeeping: QUALTRICS_BOOKKEEPING,
  },
  {
    name: 'Qualtrics, with its response ids removed',
    since: '0.6.0',
    signature: /^(duration_in_seconds|finished)$/,
    alsoNeeds: [/^(progress|startdate|enddate|recorded_?date|distributionchannel|userlanguage)$/],
    // Earlier plans counted these rows among their people, so they are kept, with a warning.
    markers: [{ column: 'status', cells: ['Survey Preview', 'Survey Test', 'Spam'] }],
    bookkeeping: QUALTRICS_BOOKKEEPING,
  },
  {
    name: 'Prolific',
    signature: /^(participant_id|submission_id|prolific_?p?id)$/,
    responseIds: /^submission_id$/,
    idShape: PROLIFIC_ID,
    markers: [
      { column: 'status', cells: ['RETURNED'], reason: 'submission returned', isAmbiguous },
      { column: 'status', cells: ['REJECTED', 'TIMED-OUT', 'SCREENED OUT'] },
    ],
    bookkeeping:
      /^(status|.*(started|completed|reviewed|archived|accepted)_(at|date_?time)|time_taken|(completion|entered)_code|total_(approvals|rejections)|approval_rate)$/,
  },
  {
    name: 'Prolific, with its column names of 2022',
    since: '0.4.0',
    signature: /^(participant_id|prolific_?p?id)$/,
    bookkeeping: /^(num_(approvals|rejections)|prolific_score|reviewed_at_datetime)$/,
  },
  {
    name: 'MTurk',
    signature: /^(hitid|workerid)$/,
    firstOptional: 'approve',
    markers: [{ column: 'assignmentstatus', cells: ['Rejected'] }],
    bookkeeping:
      /^(hit.*|title|description|keywords|reward|(creation|accept|submit|autoapproval|approval|rejection)time|(max)?assignment.*|requester.*|.*inseconds|expiration|numberofsimilarhits|.*approvalrate|approve|reject)$/,
  },
  {
    name: 'SurveyMonkey',
    signature: /^respondent_?id$/,
    secondHeader: /^$/,
    namesOptions: true,
    bookkeeping: /^(collector_?id|(start|end)_?date|custom_data.*)$/,
  },
  {
    name: 'Google Forms',
    signature: /^timestamp$/,
    bookkeeping: /^(timestamp|username)$/,
  },
  {
    name: 'LimeSurvey',
    since: '0.3.0',
    signature: /^(submitdate|start_?language)(_|$)/,
    responseIds: /^(id|(id_)?response_id)$/,
    ownId: /^(token(_.*)?|access_code)$/,
    bookkeeping:
      /^(submitdate|lastpage|startlanguage|seed|startdate|datestamp|ipaddr|refurl|interviewtime|grouptime\d+)(_|$)|^(date_(submitted|started|last_action)|last_page|start_language|referrer_url|total_time|(group|question)_time_.*|(g\d+)?q\d+time)$/,
  },
  {
    name: 'SoSci Survey',
    since: '0.3.0',
    signature: /^questnnr$/,
    responseIds: /^case$/,
    ownId: /^(serial|ref)$/,
    secondHeader: /^(questionnaire|fragebogen),? /i,
    markers: [
      { column: 'mode', cells: ['pretest', 'orgtest', 'admin', 'debug'], reason: 'test response' },
    ],
    bookkeeping:
      /^(case|questnnr|mode|language|started|time\d{3}|time_(sum|rsi)|deg_time|mailsent|lastdata|status|finished|q_viewer|lastpage|maxpage|missing|missrel)$/,
  },
  {
    name: 'Microsoft Forms',
    since: '0.3.0',
    signature: /^(completion_time|fertigstellungszeit)$/,
    alsoNeeds: [/^(start_time|startzeit)$/, /^(e_?mail|name|last_modified_time)$/],
    responseIds: /^id$/,
    ownId: /^e_?mail$/,
    bookkeeping:
      /^((start|completion|last_modified)_time|(start|fertigstellungs)zeit|zeitpunkt_der_letzten_.*|language|sprache)$/,
  },
  {
    name: 'oTree',
    since: '0.3.0',
    signature: /^participant_id_in_session$/,
    responseIds: /^participant_(id_in_session|code)$/,
    ownId: /^participant_label$/,
    markers: [{ column: 'participant_is_bot', cells: ['1', 'True'], reason: 'test response' }],
    bookkeeping:
      /^(participant_(id_in_session|is_bot|index_in_pages|max_page_index|current_.*|time_started.*|visited|mturk_.*|payoff.*)|session_.*|(.*_)?(player_(id_in_group|role|payoff)|group_id_in_subsession|subsession_round_number))$/,
  },
  {
    name: 'KoboToolbox',
    since: '0.3.0',
    signature: /^submission_time$/,
    alsoNeeds: [/^(uuid|validation_status|submitted_by|index)$/],
    responseIds: /^(id|index|uuid|meta_rootuuid)$/,
    bookkeeping:
      /^(start|end|today|deviceid|username|audit(_url)?|submission_time|validation_status|notes|status|submitted_by|version|tags|index|meta_.*)$/,
  },
  {
    name: 'QuestionPro',
    since: '0.5.0',
    signature: /^time_taken_to_complete(_seconds)?$/,
    alsoNeeds: [/^(response_(id|status)|seq(uence)?_number)$/],
    bookkeeping:
      /^(response_status|timestamp(_.*)?|duplicate|time_taken_to_complete(_seconds)?|seq(uence)?_number|custom_variable_?\d+|(respondent_email|email_list)(_.*)?|country_code|region|browser|device|os|language)$/,
  },
  {
    name: 'Typeform',
    since: '0.6.0',
    signature: /^((start|submit)_date_utc|network_id)$/,
    alsoNeeds: [/^(response_type|ending|tags|stage_date_utc)$/],
    bookkeeping: /^(response_type|(start|stage|submit)_date_utc|network_id|tags|ending)$/,
  },
];

/** Contact details, which count as bookkeeping whatever the platform. */
const CONTACT =
  /^(.*_)?((tele|cell_?|mobile_?)?phone(_?(number|no))?|mobile_number|zip(_?code)?|post(al)?_?code|ip_?address)$|^(ip|tel|mobile)$/;

/** Qualtrics's third header row is made of these. */
export const IMPORT_ID = /^\{.?ImportId/;

/** Remembers each header's platforms, since they are asked for again for every column. */
const platformsByHeader = new WeakMap<readonly string[], readonly SurveyPlatform[]>();

/** The platforms whose exports have these columns. A table joined from two exports has two. */
export function platformsOf(names: readonly string[]): readonly SurveyPlatform[] {
  const found = platformsByHeader.get(names);
  if (found) return found;
  const keys = names.map(symbolKey);
  const isPresent = (column: RegExp) => keys.some((key) => column.test(key));
  const platforms = PLATFORMS.filter(({ signature, alsoNeeds = [] }) =>
    [signature, ...alsoNeeds].every(isPresent),
  );
  platformsByHeader.set(names, platforms);
  return platforms;
}

/** Whether the platform that exported these columns gives one of them this role. */
export function hasRole(
  role: 'responseIds' | 'ownId' | 'bookkeeping',
  name: string,
  names: readonly string[],
): boolean {
  return platformsOf(names).some((platform) => platform[role]?.test(symbolKey(name)));
}

/** Whether the column `name`, in a header of `names`, describes the response and not the person. */
export function isBookkeeping(name: string, names: readonly string[]): boolean {
  return CONTACT.test(symbolKey(name)) || hasRole('bookkeeping', name, names);
}
