#include "daemon/sync/odbc.h"

#include <fmt/format.h>
#include <sql.h>
#include <sqlext.h>

#include <array>
#include <clocale>

#include "daemon/sync/files.h"
#include "daemon/sync/shared_library.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

struct Odbc {
  SharedLibrary library{"libodbc.so.2", "libodbc2"};
  BATSCHED_IMPORT(SQLAllocHandle);
  BATSCHED_IMPORT(SQLFreeHandle);
  BATSCHED_IMPORT(SQLSetEnvAttr);
  BATSCHED_IMPORT(SQLSetConnectAttr);
  BATSCHED_IMPORT(SQLDriverConnect);
  BATSCHED_IMPORT(SQLDisconnect);
  BATSCHED_IMPORT(SQLEndTran);
  BATSCHED_IMPORT(SQLExecDirect);
  BATSCHED_IMPORT(SQLBindParameter);
  BATSCHED_IMPORT(SQLNumResultCols);
  BATSCHED_IMPORT(SQLDescribeCol);
  BATSCHED_IMPORT(SQLFetch);
  BATSCHED_IMPORT(SQLGetData);
  BATSCHED_IMPORT(SQLMoreResults);
  BATSCHED_IMPORT(SQLGetDiagRec);
};

const Odbc& odbc() {
  static const Odbc functions;
  return functions;
}

SQLCHAR* odbc_text(const std::string& text) { return reinterpret_cast<SQLCHAR*>(const_cast<char*>(text.c_str())); }
// NOLINTNEXTLINE(performance-no-int-to-ptr): ODBC takes numbers in pointers
SQLPOINTER odbc_option(std::uintptr_t value) { return reinterpret_cast<SQLPOINTER>(value); }

std::string attribute(const char* key, const std::string& value) {
  if (value.find_first_of(";{}= ") == std::string::npos) return value.empty() ? "" : fmt::format(";{}={}", key, value);
  std::string escaped;
  for (const char letter : value) escaped.append(letter == '}' ? 2 : 1, letter);
  return fmt::format(";{}={{{}}}", key, escaped);
}

CellKind kind_of_column(SQLSMALLINT type) {
  constexpr std::array kNumbers{SQL_TINYINT, SQL_SMALLINT, SQL_INTEGER, SQL_BIGINT, SQL_NUMERIC,
                                SQL_DECIMAL, SQL_REAL,     SQL_FLOAT,   SQL_DOUBLE};
  constexpr std::array kDates{SQL_DATE, SQL_TIMESTAMP, SQL_TYPE_DATE, SQL_TYPE_TIMESTAMP};
  return std::ranges::count(kNumbers, type) > 0 ? CellKind::kNumber
         : std::ranges::count(kDates, type) > 0 ? CellKind::kDate
                                                : CellKind::kText;
}

/// It must stay in place until the statement has run.
struct BoundValue {
  std::string text;
  std::int64_t whole = 0;
  double number = 0;
  SQLLEN length = 0;
};

}  // namespace

class OdbcConnection::Handle {
 public:
  Handle(SQLSMALLINT type, const Handle* owner) : type_(type) {
    if (!SQL_SUCCEEDED(odbc().SQLAllocHandle(type, owner != nullptr ? owner->get() : nullptr, &handle_)))
      throw std::runtime_error("ODBC gives no handle");
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { odbc().SQLFreeHandle(type_, handle_); }

  SQLHANDLE get() const { return handle_; }

  /// False if there is no more data.
  bool check(SQLRETURN result) const {
    if (SQL_SUCCEEDED(result) || result == SQL_NO_DATA) return result != SQL_NO_DATA;
    std::array<SQLCHAR, 6> state{};
    std::array<SQLCHAR, 1000> message{};
    odbc().SQLGetDiagRec(type_, handle_, 1, state.data(), nullptr, message.data(), message.size(), nullptr);
    const auto lines = split(reinterpret_cast<const char*>(message.data()), "\n");
    throw std::runtime_error(
        fmt::format("{} (SQLSTATE {})", fmt::join(lines, " "), reinterpret_cast<const char*>(state.data())));
  }

  /// Of a statement's present row. NULL is empty.
  std::string text_in(SQLUSMALLINT column) const {
    std::string text;
    std::array<char, 4096> block{};
    for (SQLLEN left = 0; check(odbc().SQLGetData(handle_, column, SQL_C_CHAR, block.data(), block.size(), &left));) {
      if (left == SQL_NULL_DATA) break;
      text += block.data();
      if (left != SQL_NO_TOTAL && left < std::ssize(block)) break;
    }
    return is_utf8(text) ? text : decode_text(text);
  }

  void bind(SQLUSMALLINT number, const Json& value, BoundValue& bound) const {
    const auto bind_as = [&](SQLSMALLINT own, SQLSMALLINT type, std::size_t size, void* data) {
      check(odbc().SQLBindParameter(handle_, number, SQL_PARAM_INPUT, own, type, size, 0, data, bound.length,
                                    &bound.length));
    };
    if (value.is_number_integer()) return bind_as(SQL_C_SBIGINT, SQL_BIGINT, 0, &(bound.whole = value));
    if (value.is_number()) return bind_as(SQL_C_DOUBLE, SQL_DOUBLE, 0, &(bound.number = value));
    bound.text = plain_text(value);
    bound.length = std::ssize(bound.text);
    bind_as(SQL_C_CHAR, SQL_VARCHAR, std::max<std::size_t>(1, bound.text.size()), bound.text.data());
    if (value.is_null()) bound.length = SQL_NULL_DATA;
  }

 private:
  SQLSMALLINT type_;
  SQLHANDLE handle_ = nullptr;
};

OdbcConnection::OdbcConnection(const Endpoint& endpoint, Use use)
    : environment_(std::make_unique<Handle>(SQL_HANDLE_ENV, nullptr)) {
  // Drivers take the encoding of their texts from the locale.
  std::setlocale(LC_CTYPE, "C.UTF-8");  // NOLINT(concurrency-mt-unsafe): there is no other thread
  environment_->check(odbc().SQLSetEnvAttr(environment_->get(), SQL_ATTR_ODBC_VERSION, odbc_option(SQL_OV_ODBC3), 0));
  connection_ = std::make_unique<Handle>(SQL_HANDLE_DBC, environment_.get());
  SQLHANDLE link = connection_->get();
  std::string login = endpoint.odbc.find('=') == std::string::npos ? "DSN=" + endpoint.odbc : endpoint.odbc;
  if (login.ends_with(';')) login.pop_back();
  login += attribute("UID", endpoint.username) + attribute("PWD", password_of(endpoint));
  connection_->check(
      odbc().SQLDriverConnect(link, nullptr, odbc_text(login), SQL_NTS, nullptr, 0, nullptr, SQL_DRIVER_NOPROMPT));
  // A driver that lacks these options can still be read from.
  if (use == Use::kQueries)
    odbc().SQLSetConnectAttr(link, SQL_ATTR_TXN_ISOLATION, odbc_option(SQL_TXN_REPEATABLE_READ), 0);
  const SQLRETURN result = odbc().SQLSetConnectAttr(link, SQL_ATTR_AUTOCOMMIT, odbc_option(SQL_AUTOCOMMIT_OFF), 0);
  if (use == Use::kStatements) connection_->check(result);
}

OdbcConnection::~OdbcConnection() {
  odbc().SQLEndTran(SQL_HANDLE_DBC, connection_->get(), SQL_ROLLBACK);
  odbc().SQLDisconnect(connection_->get());
}

Json OdbcConnection::query(const std::string& sql) {
  const Handle statement(SQL_HANDLE_STMT, connection_.get());
  statement.check(odbc().SQLExecDirect(statement.get(), odbc_text(sql), SQL_NTS));
  SQLSMALLINT columns = 0;
  statement.check(odbc().SQLNumResultCols(statement.get(), &columns));
  if (columns == 0) throw std::runtime_error("it is no query");
  Json kinds = Json::array();
  Json rows = Json::array({Json::array()});
  for (SQLSMALLINT column = 1; column <= columns; ++column) {
    std::array<SQLCHAR, 512> name{};
    SQLSMALLINT type = 0;
    statement.check(odbc().SQLDescribeCol(statement.get(), column, name.data(), name.size(), nullptr, &type, nullptr,
                                          nullptr, nullptr));
    rows[0].push_back(reinterpret_cast<const char*>(name.data()));
    kinds.push_back(kind_of_column(type));
  }
  while (statement.check(odbc().SQLFetch(statement.get()))) {
    if (rows.size() * columns > kMostCells)
      throw std::runtime_error(fmt::format("it gives more than the limit of {} cells", kMostCells));
    Json& row = rows.emplace_back(Json::array());
    for (SQLSMALLINT column = 1; column <= columns; ++column) row.push_back(statement.text_in(column));
  }
  return {{"kinds", std::move(kinds)}, {"rows", std::move(rows)}};
}

void OdbcConnection::execute(const SqlStatement& statement, const Json& values) {
  const Handle handle(SQL_HANDLE_STMT, connection_.get());
  std::vector<BoundValue> bound(statement.parameters.size());
  for (std::size_t index = 0; index < bound.size(); ++index)
    handle.bind(index + 1, values.value(statement.parameters[index], Json()), bound[index]);
  handle.check(odbc().SQLExecDirect(handle.get(), odbc_text(statement.text), SQL_NTS));
  // Of several statements in one file, a later one may fail.
  while (handle.check(odbc().SQLMoreResults(handle.get()))) continue;
}

void OdbcConnection::commit() { connection_->check(odbc().SQLEndTran(SQL_HANDLE_DBC, connection_->get(), SQL_COMMIT)); }

}  // namespace batsched
